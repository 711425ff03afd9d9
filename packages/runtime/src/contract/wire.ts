// The frames of docs/wire.md.
import type { SessionErrorCode } from './errors.js';

/** What a client may say of itself, in the query of its seat's URL. */
export interface Introduction {
  readonly fingerprint?: string;
  /** The role, or the family, that it means to play. */
  readonly role?: string;
  /** The opaque types whose values it wants to see before it is sent them. */
  readonly vets: readonly string[];
  /** Whether it reads several frames from one JSON array. */
  readonly readsArrays?: boolean;
}

export const QUIT_REASONS = {
  threw: 'its function threw',
  aborted: 'it was aborted',
  misbehaved: 'it tried to send what the protocol does not allow',
} as const;

export type RoleFrame =
  | {
      readonly type: 'send';
      readonly to: string;
      readonly label: string;
      readonly payload: readonly unknown[];
      /** Stands for a `receive` from this peer, straight after. */
      readonly awaits?: string;
    }
  | { readonly type: 'receive'; readonly from: string; readonly count?: number }
  | { readonly type: 'verdict'; readonly from: string; readonly problem?: string }
  | { readonly type: 'quit'; readonly reason: keyof typeof QUIT_REASONS };

export interface Welcome {
  readonly type: 'welcome';
  readonly protocol: string;
  readonly role: string;
  /** How many sends to each peer need not wait. */
  readonly permits: number;
  readonly heartbeatMs: number;
  readonly maxFrameBytes: number;
}

export type HubFrame =
  | Welcome
  | { readonly type: 'permit'; readonly to: string; readonly count: number }
  | {
      readonly type: 'message';
      readonly from: string;
      readonly label: string;
      readonly payload: unknown[];
      readonly permits?: number;
    }
  | { readonly type: 'vet'; readonly from: string; readonly types: string[]; readonly values: unknown[] }
  | { readonly type: 'beat' }
  | { readonly type: 'finished' }
  | { readonly type: 'error'; readonly code: SessionErrorCode; readonly message: string };

/** Either side gives the other up after this many heartbeats without a sign of life. */
export const MISSED_BEATS = 3;

export const DEFAULT_HEARTBEAT_MS = 5000;

/** How long news that nobody is likely to wait for is held back, so that it can share a write with what follows. */
export const LINGER_MS = 2;

/** How long a closing connection waits for the other side. */
export const CLOSING_MS = 1000;

/** In characters. A client's library may limit the size of a frame, so large ones go alone. */
const MAX_PACKED_LENGTH = 65_536;

/** As one JSON array, if that is small: a frame costs more than its text does, at both ends. */
export function packed(frames: readonly string[], maxBytes = Infinity): readonly string[] {
  const length = frames.reduce((sum, frame) => sum + frame.length + 1, 1);
  // A character takes at most three bytes.
  return frames.length > 1 && length <= Math.min(MAX_PACKED_LENGTH, maxBytes / 3) ? [`[${frames.join()}]`] : frames;
}

/** One end of a connection. */
export interface Link {
  send(frames: readonly string[]): void;
  /** Like `send`, but the frame may wait to share a write with those that follow at once. */
  stream?(frame: string): void;
  close(): void;
}
