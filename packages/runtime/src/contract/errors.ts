import type { Step } from './definition.js';

export type SessionErrorCode =
  /** The seat is wrong or used, or the code is for another version of the protocol. */
  | 'refused'
  /** The hub has declared this role crashed. */
  | 'crashed'
  | 'reliable-crashed'
  | 'too-many-crashes'
  /** Nothing more can happen, in a protocol that does not promise otherwise. */
  | 'deadlock'
  | 'cancelled'
  | 'hub-gone';

/** Why a role cannot go on, or a session has no proper end. */
export class SessionError extends Error {
  override readonly name = 'SessionError';
  readonly code: SessionErrorCode;
  /** The run so far, where `done` rejects. */
  declare readonly steps?: readonly Step[];

  constructor(code: SessionErrorCode, message: string, steps?: readonly Step[]) {
    super(message);
    this.code = code;
    // Not enumerable, so that logging the error does not print a long run.
    if (steps) Object.defineProperty(this, 'steps', { value: steps });
  }

  static {
    // Each entry point of the package has a copy of this class.
    const value = (error: unknown): boolean => error instanceof Error && error.name === 'SessionError';
    Object.defineProperty(this, Symbol.hasInstance, { value });
  }
}
