import { DEFAULT_HEARTBEAT_MS } from '../contract/wire.js';

export const DEFAULT_LIMITS = {
  heartbeatMs: DEFAULT_HEARTBEAT_MS,
  joinMs: 30_000,
  maxFrameBytes: 2 ** 20,
  maxQueuedBytes: 2 ** 24,
  maxRecordedSteps: 100_000,
  maxSessions: 10_000,
};
