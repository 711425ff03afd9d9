import { QUIT_REASONS, type HubFrame, type RoleFrame } from '../contract/wire.js';

export interface SendRequest extends Extract<RoleFrame, { type: 'send' }> {
  readonly bytes: number;
  /** The frame that delivers it. */
  readonly delivery: string;
  /** Of the payload, by the receiver's schemas. It is `due` until the receiver has joined. */
  vetting?: 'due' | 'asked' | 'passed';
}

export interface ReceiveRequest {
  readonly type: 'receive';
  readonly from: string;
  readonly bytes: number;
  /** How many messages are still to be taken. */
  count: number;
}

/** What a role has asked to do. */
export type Request = SendRequest | ReceiveRequest;

const MAX_PROBLEM_LENGTH = 500;
const MALFORMED = 'it sent a frame that is no well-formed `send`, `receive`, `verdict` or `quit`';

/** What a role's frame asks for, or else why the role has crashed. */
type Reading = Request | Extract<RoleFrame, { type: 'verdict' }> | string;

/** The text is one frame, or several in an array. */
export function* readFrames(role: string, text: string, bytes: number): Iterable<Reading> {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    return yield 'it sent a frame that is not JSON';
  }
  if (!Array.isArray(parsed) || parsed.length === 0) yield readFrame(role, Object(parsed), bytes);
  else for (const frame of parsed) yield readFrame(role, Object(frame));
}

/** One from an array has no `bytes` of its own, and is measured. */
function readFrame(role: string, frame: Record<string, unknown>, bytes?: number): Reading {
  try {
    return interpret(role, frame, bytes ?? Buffer.byteLength(JSON.stringify(frame)));
  } catch {
    return 'it sent a payload that is nested too deeply';
  }
}

function interpret(role: string, frame: Record<string, unknown>, bytes: number): Reading {
  const { type, to, from, label, reason } = frame;
  // Many languages write a field that is not set as null.
  const payload = frame.payload ?? [];
  const awaits = frame.awaits ?? undefined;
  const count = frame.count ?? 1;
  const problem = frame.problem ?? undefined;
  if (type === 'send' && typeof to === 'string' && typeof label === 'string' && Array.isArray(payload)) {
    if (!isOptionalText(awaits)) return MALFORMED;
    const delivery = JSON.stringify({ type: 'message', from: role, label, payload } satisfies HubFrame);
    return { type, to, label, payload, awaits, bytes, delivery };
  }
  if (type === 'receive' && typeof from === 'string' && typeof count === 'number')
    return Number.isInteger(count) && count > 0 ? { type, from, count, bytes } : MALFORMED;
  if (type === 'verdict' && typeof from === 'string' && isOptionalText(problem))
    return { type, from, problem: problem?.slice(0, MAX_PROBLEM_LENGTH) };
  if (type === 'quit') return Object.entries(QUIT_REASONS).find(([key]) => key === reason)?.[1] ?? 'it quit';
  return MALFORMED;
}

function isOptionalText(value: unknown): value is string | undefined {
  return value === undefined || typeof value === 'string';
}
