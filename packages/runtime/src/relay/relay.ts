import { randomBytes } from 'node:crypto';
import type { Duplex } from 'node:stream';
import { countOf } from '@crashstop/core';
import type { WebSocket } from 'ws';
import type { SessionError } from '../contract/errors.js';
import type { Model } from '../contract/model.js';
import type { Introduction } from '../contract/wire.js';
import { Referee, type RefereeOptions } from '../session/referee.js';
import { attend, refuse } from './connection.js';
import type { Session } from './types.js';

export interface Settings extends RefereeOptions {
  readonly joinMs: number;
}

interface Table {
  readonly referee: Referee;
  readonly settings: Settings;
  readonly roleCount: number;
}

type Failure = Pick<SessionError, 'code' | 'message'>;

const SECRET_BYTES = 24;

/** The open sessions of one hub, and their seats. */
export class Relay {
  private readonly seats = new Map<string, { readonly table: Table; readonly role: string }>();
  /** With what makes the hub forget each. */
  private readonly tables = new Map<Table, () => void>();
  /** By secret, for the seats that a failed session left unused. */
  private readonly failures = new Map<string, Failure>();

  constructor(private readonly maxSessions: number) {}

  open(model: Model, settings: Settings, baseUrl: string): Session {
    if (this.tables.size >= this.maxSessions)
      throw new RangeError(`The hub is full, with ${countOf(this.maxSessions, 'session')}. Raise maxSessions.`);
    const referee = new Referee(model, settings);
    const { roles } = model.definition;
    const table = { referee, settings, roleCount: roles.length };
    const secrets = roles.map(({ name }) => [name, randomBytes(SECRET_BYTES).toString('base64url')]);
    for (const [role, secret] of secrets) this.seats.set(secret, { table, role });

    const timer = setTimeout(() => {
      for (const role of referee.absentRoles()) referee.lose(role, `it did not join within ${settings.joinMs} ms`);
      referee.done.then(forget, forget);
    }, settings.joinMs);
    const forget = (): void => {
      clearTimeout(timer);
      this.tables.delete(table);
      for (const [, secret] of secrets) this.seats.delete(secret);
    };
    this.tables.set(table, forget);
    referee.done.then(
      // A role that has nothing to do may still come, after the others are done.
      () => (referee.absentRoles().length === 0 ? forget() : timer.unref()),
      ({ code, message }: Failure) => {
        const absent = new Set(referee.absentRoles());
        for (const [role, secret] of secrets)
          if (absent.has(role)) this.keepForLatecomer(secret, { code, message }, settings.joinMs);
        forget();
      },
    );

    const seats = Object.fromEntries(secrets.map(([role, secret]) => [role, `${baseUrl}/${secret}`]));
    const session = { done: referee.done, cancel: () => referee.fail('cancelled', 'The session was cancelled.') };
    // Not enumerable, so that logging a session gives no seat away.
    return Object.defineProperty(session, 'seats', { value: seats }) as Session;
  }

  admit(socket: WebSocket, stream: Duplex, secret: string, introduction: Introduction): void {
    const failure = this.failures.get(secret);
    if (failure) return refuse(socket, failure.message, failure.code);
    const seat = this.seats.get(secret);
    if (!seat) return refuse(socket, 'There is no such seat: it is wrong, or its session is over.');
    const { table, role } = seat;
    const { referee, settings, roleCount } = table;
    const refusal = referee.refusal(role, introduction);
    if (refusal) return refuse(socket, refusal);

    const contained = (act: () => void): void => {
      try {
        act();
      } catch (error) {
        referee.fail('hub-gone', `The hub has failed this session through a bug of its own: ${String(error)}`);
      }
    };
    const link = attend(
      socket,
      stream,
      { ...settings, maxUnsentBytes: settings.maxQueuedBytes * roleCount, readsArrays: introduction.readsArrays },
      {
        hear: (text, bytes) => contained(() => referee.hear(role, text, bytes)),
        lose: (reason) => contained(() => referee.lose(role, reason)),
      },
    );
    contained(() => referee.join(role, link, introduction));
    if (referee.isOver && referee.absentRoles().length === 0) this.tables.get(table)?.();
  }

  close(): void {
    for (const [{ referee }, forget] of this.tables) {
      referee.fail('hub-gone', 'The hub must not fail, but it is gone: it was closed.');
      forget();
    }
  }

  /** A role that was still on its way learns what the others did, and nothing more of the session is kept for it. */
  private keepForLatecomer(secret: string, failure: Failure, joinMs: number): void {
    this.failures.set(secret, failure);
    setTimeout(() => this.failures.delete(secret), joinMs).unref();
  }
}
