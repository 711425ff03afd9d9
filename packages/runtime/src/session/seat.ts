import type { RoleDefinition } from '../contract/definition.js';
import { Fifo } from '../contract/fifo.js';
import { LINGER_MS, type HubFrame, type Link } from '../contract/wire.js';
import type { ReceiveRequest, Request } from './requests.js';

/** The most sends to one peer that a role may make before it hears from the hub. */
const WINDOW = 1024;

/** The hub's side of one role: what it has asked for, and what it is yet to be told. */
export class Seat {
  status: 'playing' | 'finished' | 'crashed' = 'playing';
  readonly requests = new Fifo<Request>();
  /** The size of each message that this role has sent and its peer has not read. */
  readonly unread = new Map<string, Fifo<number>>();
  /** The size of its requests and of its unread messages. */
  queuedBytes = 0;
  /** Why its connection ended, while the hub still acts on what came before. */
  departure: string | undefined;
  /** Known once it has joined. */
  vets: readonly string[] | undefined;
  readonly firstPermits: number;

  private link: Link | undefined;
  private outbox: string[] = [];
  private lastFrame: string | undefined;
  private isFlushDue = false;
  private lingeringFor: string | undefined;
  private lingering: ReturnType<typeof setTimeout> | undefined;
  private readonly permitsHeld = new Map<string, number>();
  private readonly permitsDue = new Map<string, number>();

  constructor(
    readonly role: RoleDefinition,
    capacity: number,
  ) {
    this.firstPermits = Math.min(capacity, WINDOW);
  }

  get hasJoined(): boolean {
    return this.vets !== undefined;
  }

  join(link: Link, vets: readonly string[], welcome: HubFrame): void {
    this.link = link;
    this.vets = vets;
    this.outbox.unshift(JSON.stringify(welcome));
    this.flushSoon();
  }

  ask(request: Request): void {
    this.requests.push(request);
    if (request.type === 'send' && request.awaits !== undefined)
      this.requests.push({ type: 'receive', from: request.awaits, count: 1, bytes: 0 });
  }

  /** Notes that one message, or crash, of its oldest request has been taken. */
  received(): void {
    const request = this.requests.head as ReceiveRequest;
    if (--request.count > 0) return;
    this.queuedBytes -= request.bytes;
    this.requests.shift();
  }

  tell(frame: string): void {
    if (this.lastFrame !== undefined) return;
    this.outbox.push(frame);
    this.flushSoon();
  }

  /** Tells of a message, and in the same frame of the permits that waited for it. */
  deliver(from: string, frame: string): void {
    const permits = from === this.lingeringFor ? this.permitsDue.get(from) : undefined;
    if (permits) this.permitsDue.set(from, 0);
    this.tell(permits ? `${frame.slice(0, -1)},"permits":${permits}}` : frame);
  }

  /** Ends the connection, once all that came before has been told. */
  tellLast(frame: HubFrame): void {
    this.lastFrame ??= JSON.stringify(frame);
    if (!this.hasJoined) this.outbox = [];
    this.flushSoon();
  }

  /** Notes how many sends to a peer were just taken, and tops its permits up to the room that the queue now has. */
  renewPermits(to: string, used: number, room: number, mayLinger = false): void {
    const held = (this.permitsHeld.get(to) ?? this.firstPermits) - used;
    const wanted = Math.min(room, WINDOW);
    const granted = held <= wanted / 2 ? wanted - held : 0;
    this.permitsHeld.set(to, held + granted);
    if (granted === 0) return;
    this.permitsDue.set(to, (this.permitsDue.get(to) ?? 0) + granted);
    this.lingeringFor = mayLinger ? to : undefined;
    if (!mayLinger) this.flushSoon();
    else this.lingering = this.lingering?.refresh() ?? setTimeout(() => this.flush(), LINGER_MS);
  }

  /** Frames come in bursts, and one write can answer a whole burst. */
  private flushSoon(): void {
    if (this.isFlushDue || !this.link) return;
    this.isFlushDue = true;
    void Promise.resolve().then(() => this.flush());
  }

  private flush(): void {
    const { link, outbox: frames, lastFrame } = this;
    this.isFlushDue = false;
    this.outbox = [];
    for (const [to, count] of this.permitsDue) {
      if (count === 0) continue;
      frames.push(JSON.stringify({ type: 'permit', to, count } satisfies HubFrame));
      this.permitsDue.set(to, 0);
    }
    if (lastFrame !== undefined) {
      frames.push(lastFrame);
      this.link = undefined;
      clearTimeout(this.lingering);
    }
    if (frames.length > 0) link?.send(frames);
    if (lastFrame !== undefined) link?.close();
  }
}
