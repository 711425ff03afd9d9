import { countOf, CRASH, isWatcher, listOf, quoteLabel, type Branch, type Step } from '@crashstop/core';
import { SessionError, type SessionErrorCode } from '../contract/errors.js';
import { fifoAt } from '../contract/fifo.js';
import { describeDuty, findSend, type Model } from '../contract/model.js';
import type { Outcome } from '../contract/outcome.js';
import { opaqueTypesOf, payloadProblem } from '../contract/payloads.js';
import type { HubFrame, Introduction, Link } from '../contract/wire.js';
import { readFrames, type Request, type SendRequest } from './requests.js';
import { Run } from './run.js';
import { Seat } from './seat.js';

export interface RefereeOptions {
  readonly heartbeatMs: number;
  readonly maxFrameBytes: number;
  readonly maxQueuedBytes: number;
  readonly maxRecordedSteps: number;
  readonly onStep?: (step: Step) => void;
}

/** Orders the steps of one session, and has the last word on who has crashed. It knows no sockets. */
export class Referee {
  readonly done: Promise<Outcome>;
  private readonly run: Run;
  private readonly seats: ReadonlyMap<string, Seat>;
  private readonly outcome = { steps: [] as Step[], truncated: false, crashes: [] as Outcome['crashes'][number][] };
  /** The seats that may be able to go on. */
  private readonly awake: Seat[] = [];
  private readonly untoldSteps: Step[] = [];
  private ending: { resolve(outcome: Outcome): void; reject(error: Error): void } | undefined;

  constructor(
    private readonly model: Model,
    private readonly options: RefereeOptions,
  ) {
    this.done = new Promise((resolve, reject) => (this.ending = { resolve, reject }));
    // A session that fails unobserved must not end the process, and every other session with it.
    this.done.catch(() => undefined);
    this.run = new Run(model.protocol, (step) => this.record(step));
    this.seats = new Map(model.definition.roles.map((role) => [role.name, new Seat(role, this.run.capacity)]));
    this.wakeAll();
    this.settle();
  }

  get isOver(): boolean {
    return this.ending === undefined;
  }

  /** Why a client may not take a role's seat, if it may not. */
  refusal(role: string, { fingerprint, role: meant }: Introduction): string | undefined {
    const { definition } = this.model;
    const seat = this.seat(role);
    if (seat.hasJoined) return `The seat of ${role} has been used. A seat is good for one connection.`;
    if (seat.status === 'crashed') return `${role} did not join in time, and has been declared crashed.`;
    if (fingerprint !== undefined && fingerprint !== definition.fingerprint)
      return `This code was generated from another protocol, or another version of it, than the session's ${definition.name}. Generate both from the same file.`;
    if (meant !== undefined && meant !== role && meant !== seat.role.family)
      return `This seat is for ${role}, not for ${meant}.`;
    return undefined;
  }

  join(role: string, link: Link, { vets }: Introduction): void {
    const { heartbeatMs, maxFrameBytes } = this.options;
    const seat = this.seat(role);
    const [protocol, permits] = [this.model.definition.name, seat.firstPermits];
    seat.join(link, vets, { type: 'welcome', protocol, role, permits, heartbeatMs, maxFrameBytes });
    this.wakeAll();
    this.settle();
  }

  absentRoles(): string[] {
    return [...this.seats].filter(([, seat]) => !seat.hasJoined && seat.status !== 'crashed').map(([name]) => name);
  }

  hear(role: string, text: string, bytes: number): void {
    const seat = this.seat(role);
    if (!this.isHeard(seat)) return;
    const { maxQueuedBytes } = this.options;
    for (const frame of readFrames(role, text, bytes)) {
      if (typeof frame === 'string') seat.departure = frame;
      else if (frame.type === 'verdict') this.hearVerdict(seat, frame.from, frame.problem);
      else if ((seat.queuedBytes += frame.bytes) <= maxQueuedBytes) seat.ask(frame);
      else seat.departure = `it sent too much: over ${countOf(maxQueuedBytes, 'byte')} are waiting to be read`;
      this.awake.push(seat);
      this.settle();
      if (!this.isHeard(seat)) return;
    }
  }

  /** The role has crashed, unless what it has already asked for takes it to its end. */
  lose(role: string, reason: string): void {
    const seat = this.seat(role);
    seat.departure ??= reason;
    this.awake.push(seat);
    this.settle();
  }

  fail(code: SessionErrorCode, message: string): void {
    this.ending?.reject(new SessionError(code, message, this.outcome.steps));
    this.ending = undefined;
    for (const seat of this.seats.values()) seat.tellLast({ type: 'error', code, message });
  }

  private settle(): void {
    for (const seat of this.awake) while (this.isPlaying(seat) && this.advance(seat));
    this.awake.length = 0;
    // Only now, when all is in order, may the user's code run.
    try {
      for (const step of this.untoldSteps.splice(0)) this.options.onStep?.(step);
    } catch (error) {
      this.fail('cancelled', `The session was cancelled, as its onStep threw ${String(error)}`);
    }
    if (!this.isOver) this.endIfNothingCanHappen();
  }

  /** Does one thing for a role, if there is any to do now. */
  private advance(seat: Seat): boolean {
    if (this.run.nodeOf(seat.role.name).kind === 'end') return this.finish(seat);
    const request = seat.requests.head;
    if (request && (request.type === 'send' ? this.trySend(seat, request) : this.tryReceive(seat, request.from)))
      return true;
    // A send that the model has let go stands, even if its sender is gone before it has been vetted.
    const isOwed = this.isVetting(request) && this.run.room(seat.role.name, request.to) > 0;
    return seat.departure !== undefined && !isOwed && this.crash(seat, seat.departure);
  }

  private trySend(seat: Seat, request: SendRequest): boolean {
    const { run } = this;
    const { name } = seat.role;
    const { to, label } = request;
    const branch = findSend(run.protocol, run.placeOf(name), to, label);
    if (!branch) return this.crash(seat, `it sent a wrong message, where it had to ${describeDuty(run.nodeOf(name))}`);
    const problem = payloadProblem(branch, request.payload);
    if (problem) return this.crash(seat, `its payload does not fit: ${problem}`);
    if (run.nodeOf(name).kind === 'choose') run.choose(name, to);

    const peer = this.seats.get(to);
    if (peer?.status === 'playing' && !this.vet(seat, request, branch, peer)) return false;
    const expected = peer?.requests.head;
    const isExpected = expected?.type === 'receive' && expected.from === name;
    if (run.capacity === 0 && peer?.status !== 'crashed' && !isExpected) return false;
    const step = run.send(name, to, label);
    if (!step) return false;

    seat.requests.shift();
    // A sender that goes straight on to wait can have its permit together with the answer.
    seat.renewPermits(to, 1, run.room(name, to), request.awaits !== undefined);
    if (step.kind === 'send') fifoAt(seat.unread, to).push(request.bytes);
    else seat.queuedBytes -= request.bytes;
    if (!peer || step.kind === 'lost') return true;
    if (step.kind === 'message') peer.received();
    peer.deliver(name, request.delivery);
    this.awake.push(peer);
    return true;
  }

  private tryReceive(seat: Seat, from: string): boolean {
    const { run } = this;
    const { name } = seat.role;
    const node = run.nodeOf(name);
    if (node.kind !== 'receive' || node.peer !== from)
      return this.crash(seat, `it asked to receive out of turn, where it had to ${describeDuty(node)}`);
    const peer = this.seats.get(from);
    if (!peer) return false;
    const step = run.receive(name, from);
    if (!step && isWatcher(node) && peer.status === 'finished') return this.finish(seat);
    if (peer.requests.head?.type === 'send') this.awake.push(peer);
    if (!step) return false;

    seat.received();
    if (step.kind === 'detect') {
      seat.tell(JSON.stringify({ type: 'message', from, label: CRASH, payload: [] } satisfies HubFrame));
    } else {
      peer.queuedBytes -= peer.unread.get(name)?.shift() ?? 0;
      peer.renewPermits(name, 0, run.room(from, name));
    }
    return true;
  }

  /** Whether the receiver's schemas have passed a payload. They are asked first, so that it is the sender who crashes. */
  private vet(seat: Seat, request: SendRequest, branch: Branch, peer: Seat): boolean {
    if (peer.vets?.length === 0) request.vetting = 'passed';
    if (request.vetting === 'passed' || request.vetting === 'asked') return request.vetting === 'passed';
    const vetted = opaqueTypesOf(branch).filter(([, type]) => peer.vets?.includes(type) ?? true);
    request.vetting = vetted.length === 0 ? 'passed' : peer.hasJoined ? 'asked' : 'due';
    if (request.vetting === 'asked') {
      const [types, values] = [vetted.map(([, type]) => type), vetted.map(([at]) => request.payload[at])];
      peer.tell(JSON.stringify({ type: 'vet', from: seat.role.name, types, values } satisfies HubFrame));
    }
    return request.vetting === 'passed';
  }

  private isVetting(request: Request | undefined): request is SendRequest {
    return request?.type === 'send' && request.vetting !== 'passed' && this.seats.get(request.to)?.status === 'playing';
  }

  private hearVerdict(seat: Seat, from: string, problem: string | undefined): void {
    const sender = this.seats.get(from);
    const request = sender?.requests.head;
    if (sender?.status !== 'playing' || request?.type !== 'send') return;
    if (request.to !== seat.role.name || request.vetting !== 'asked') return;
    request.vetting = 'passed';
    this.awake.push(sender);
    const reason = `the payload of its ${quoteLabel(request.label)} does not fit ${seat.role.name}'s schema`;
    if (problem !== undefined) this.crash(sender, reason, `: ${problem}`);
  }

  private finish(seat: Seat): true {
    seat.status = 'finished';
    seat.tellLast({ type: 'finished' });
    this.wakeAll();
    return true;
  }

  /** `detail` may quote a payload, so only the role itself is told it. */
  private crash(seat: Seat, reason: string, detail = ''): true {
    const { name, reliable } = seat.role;
    const message = `${name} has been declared crashed: ${reason}${detail}.`;
    seat.status = 'crashed';
    seat.tellLast({ type: 'error', code: 'crashed', message });
    while (seat.requests.length > 0) seat.requests.shift();
    if (!this.run.crash(name)) {
      const { definition } = this.model;
      const budget = countOf(definition.maxCrashes ?? 0, 'crash', 'crashes');
      if (reliable) this.fail('reliable-crashed', `${name} was assumed to be reliable, but has crashed: ${reason}.`);
      else
        this.fail('too-many-crashes', `${definition.name} tolerates ${budget}, and ${name}'s is one more: ${reason}.`);
      return true;
    }
    this.outcome.crashes.push({ role: name, reason });
    for (const sender of this.seats.values()) {
      const unread = sender.unread.get(name);
      if (!unread) continue;
      while (unread.length > 0) sender.queuedBytes -= unread.shift() ?? 0;
      sender.renewPermits(name, 0, this.run.capacity);
    }
    this.wakeAll();
    return true;
  }

  private endIfNothingCanHappen(): void {
    const left: Seat[] = [];
    for (const seat of this.seats.values()) {
      if (seat.status !== 'playing') continue;
      if (seat.requests.length === 0 || this.isVetting(seat.requests.head)) return;
      left.push(seat);
    }
    const stuck = left.map(({ role }) => role.name).filter((name) => !isWatcher(this.run.nodeOf(name)));
    if (stuck.length > 0) {
      const duties = stuck.map((name) => `${name} waits to ${describeDuty(this.run.nodeOf(name))}`);
      this.fail('deadlock', `Deadlock: ${listOf(duties)}.`);
      return;
    }
    for (const watcher of left) this.finish(watcher);
    this.ending?.resolve(this.outcome);
    this.ending = undefined;
  }

  private record(step: Step): void {
    if (this.outcome.steps.length < this.options.maxRecordedSteps) this.outcome.steps.push(step);
    else this.outcome.truncated = true;
    if (this.options.onStep) this.untoldSteps.push(step);
  }

  private isPlaying(seat: Seat): boolean {
    return !this.isOver && seat.status === 'playing';
  }

  private isHeard(seat: Seat): boolean {
    return this.isPlaying(seat) && seat.departure === undefined;
  }

  private wakeAll(): void {
    this.awake.push(...this.seats.values());
  }

  private seat(role: string): Seat {
    return this.seats.get(role) as Seat;
  }
}
