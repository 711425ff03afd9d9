import type { Step } from '../contract/definition.js';
import type { Outcome } from '../contract/outcome.js';
import type { AnyProtocol, RoleName } from '../contract/roles.js';

/** Given to `serve`, these are the defaults of its sessions. */
export interface SessionLimits {
  /** The time between pings, 5,000. A role that misses three in a row has crashed. */
  readonly heartbeatMs?: number;
  /** A role that has not joined after this long has crashed: 30,000. */
  readonly joinMs?: number;
  /** How much one role may have sent that is not yet read: 16 MiB. */
  readonly maxQueuedBytes?: number;
  /** Steps after this many are taken, but left out of `steps`: 100,000. */
  readonly maxRecordedSteps?: number;
}

/** A server of `node:http` or `node:https`. */
export interface HttpServer {
  address(): { readonly address: string; readonly port: number } | string | null;
  listenerCount(event: string): number;
}

export interface HubOptions extends SessionLimits {
  /** 0, for any free one. */
  readonly port?: number;
  /** 127.0.0.1 unless given. */
  readonly host?: string;
  /**
   * In place of `port` and `host`. The hub takes only the upgrades below `path`, and does not close it. Your own
   * listeners must leave those alone, so a `ws` server beside it needs `noServer`.
   */
  readonly server?: HttpServer;
  /** `/crashstop` unless given. */
  readonly path?: string;
  /** Where others reach the server, such as `wss://example.com`, if not at the address that it listens on. */
  readonly origin?: string;
  /** 1 MiB. */
  readonly maxFrameBytes?: number;
  /** Open at once: 10,000. */
  readonly maxSessions?: number;
}

export interface SessionOptions extends SessionLimits {
  readonly onStep?: (step: Step) => void;
}

export interface Session<Role extends PropertyKey = string> {
  /** For each role a secret URL, good for one connection. */
  readonly seats: Readonly<Record<Role, string>>;
  /** Resolves when every role has finished or crashed. Rejects with a `SessionError` if an assumption breaks. */
  readonly done: Promise<Outcome>;
  /** Ends the session for every role. */
  cancel(): void;
}

export interface Hub {
  open<Roles extends AnyProtocol<Roles>>(protocol: Roles, options?: SessionOptions): Session<RoleName<Roles>>;
  /** Fails the sessions that are still open, and resolves when every connection is closed. */
  close(): Promise<void>;
}
