import { countOf } from '@crashstop/core';
import { SessionError } from '../contract/errors.js';
import { fifoAt, type Fifo } from '../contract/fifo.js';
import {
  LINGER_MS,
  type HubFrame,
  type Introduction,
  type Link,
  type QUIT_REASONS,
  type RoleFrame,
  type Welcome,
} from '../contract/wire.js';
import type { Validators } from './schemas.js';

export type Delivery = Extract<HubFrame, { type: 'message' }>;

export interface Listener {
  hear(frame: HubFrame): void;
  /** The connection is gone. After the hub's last frame, this means nothing. */
  lose(error: SessionError): void;
}

export type Connect = (introduction: Introduction, listener: Listener) => Link;

/** A role's side of the wire. States are used once, so at most one call is under way. */
export class Endpoint implements Listener {
  /** Aborted, with the cause, when the role can no longer go on. */
  readonly signal: AbortSignal;
  private readonly failure = new AbortController();
  private readonly link: Link;
  private readonly inboxes = new Map<string, Fifo<Delivery>>();
  /** By peer: the permits that came after the welcome, less those used. */
  private readonly permits = new Map<string, number>();
  private welcome: Welcome | undefined;
  /** Messages that were taken from an inbox, which the hub does not know yet. */
  private unreported: { readonly type: 'receive'; readonly from: string; count: number } | undefined;
  private reportTimer: ReturnType<typeof setTimeout> | undefined;
  /** The peer for which the role has run out of permits since its last receive. */
  private laggard: string | undefined;
  private hasFinished = false;
  private quitting: keyof typeof QUIT_REASONS | undefined;
  private wake: (() => void) | undefined;

  constructor(
    connect: Connect,
    introduction: Introduction,
    private readonly validators: Validators,
  ) {
    this.signal = this.failure.signal;
    this.link = connect(introduction, this);
  }

  /** The role that the seat is for. */
  async welcomed(): Promise<string> {
    while (!this.welcome) await this.news();
    return this.welcome.role;
  }

  /** Resolves once the model lets the sender go on. */
  async send(to: string, frame: string, mayBatch: boolean): Promise<void> {
    this.signal.throwIfAborted();
    const { permits, maxFrameBytes } = this.welcome as Welcome;
    if (frame.length * 3 > maxFrameBytes && new TextEncoder().encode(frame).length > maxFrameBytes)
      throw this.misbehave(`it sent too much: a frame may have ${countOf(maxFrameBytes, 'byte')}`);
    this.report();
    if (mayBatch && to === this.laggard && this.link.stream) this.link.stream(frame);
    else this.link.send([frame]);
    this.addPermits(to, -1);
    while (permits + (this.permits.get(to) as number) < 0) {
      this.laggard = to;
      await this.news();
    }
  }

  /** The peer's next message, or its crash; nothing if the hub lets a watcher go. */
  async receive(from: string, isAskedFor: boolean): Promise<Delivery | undefined> {
    this.signal.throwIfAborted();
    this.laggard = undefined;
    const inbox = fifoAt(this.inboxes, from);
    if (!isAskedFor) {
      if (this.unreported?.from !== from) this.report();
      (this.unreported ??= { type: 'receive', from, count: 0 }).count++;
      // A reader that is working through a backlog reports it in one frame.
      if (inbox.length <= 1) this.report();
      else this.reportTimer ??= setTimeout(() => this.report(), LINGER_MS);
    }
    while (inbox.length === 0 && !this.hasFinished) await this.news();
    return inbox.shift();
  }

  async finished(): Promise<void> {
    this.report();
    while (!this.hasFinished) await this.news();
  }

  /** Crashes the role for something that the hub would refuse. Gives the error to throw. */
  misbehave(reason: string): SessionError {
    const error = new SessionError('crashed', `${this.welcome?.role} has been declared crashed: ${reason}.`);
    this.quit('misbehaved', error);
    return error;
  }

  quit(reason: keyof typeof QUIT_REASONS, error: unknown): void {
    if (this.signal.aborted) return;
    this.quitting = reason;
    // Before the welcome, closing might leave the seat untaken, and the peers waiting for it.
    if (this.welcome) this.leave(reason);
    this.fail(error);
  }

  hear(frame: HubFrame): void {
    switch (frame.type) {
      case 'welcome':
        this.welcome = frame;
        if (this.quitting) this.leave(this.quitting);
        break;
      case 'permit':
        this.addPermits(frame.to, frame.count);
        break;
      case 'message':
        fifoAt(this.inboxes, frame.from).push(frame);
        if (frame.permits) this.addPermits(frame.from, frame.permits);
        break;
      case 'vet':
        void this.validators
          .validate(frame.types, frame.values)
          .then(({ problem }) => this.post({ type: 'verdict', from: frame.from, problem }));
        break;
      case 'finished':
        this.hasFinished = true;
        break;
      case 'error':
        this.fail(new SessionError(frame.code, frame.message));
    }
    this.wake?.();
  }

  lose(error: SessionError): void {
    if (!this.hasFinished) this.fail(error);
  }

  private leave(reason: keyof typeof QUIT_REASONS): void {
    this.report();
    this.post({ type: 'quit', reason });
    this.link.close();
  }

  private fail(error: unknown): void {
    this.failure.abort(error);
    this.wake?.();
  }

  private addPermits(peer: string, count: number): void {
    this.permits.set(peer, (this.permits.get(peer) ?? 0) + count);
  }

  private report(): void {
    if (!this.unreported) return;
    this.post(this.unreported);
    clearTimeout(this.reportTimer);
    this.unreported = this.reportTimer = undefined;
  }

  private post(frame: RoleFrame): void {
    this.link.send([JSON.stringify(frame)]);
  }

  /** Resolves when something has changed. Throws if nothing more will. */
  private news(): Promise<void> {
    this.signal.throwIfAborted();
    return new Promise((resolve) => {
      this.wake = () => {
        this.wake = undefined;
        resolve();
      };
    });
  }
}
