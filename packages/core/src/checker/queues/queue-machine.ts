import type { Protocol, Queues } from '../../model/protocol.js';
import { Messages, type Channel, type Message } from '../../semantics/queues.js';
import type { Fault, Step } from '../../semantics/steps.js';
import type { Guard } from '../guard.js';
import {
  CHOOSING,
  isCrash,
  Machine,
  NONE,
  SENDING,
  STOPPED,
  WATCHING,
  type MoveVisitor,
  type Places,
  type StepCode,
} from '../machine.js';
import type { Counterexample } from '../result.js';
import { Contents } from './contents.js';

interface Queue {
  readonly cell: number;
  readonly sender: number;
  /** May be the peer who never answers. */
  readonly receiver: number;
  /** The sender, and the receiver if it is a role. */
  readonly roles: readonly number[];
  readonly messages: readonly Message[];
  /** The number that its first message has among all of the protocol's. */
  readonly firstMessage: number;
  readonly contents: Contents;
}

export function machineOf(protocol: Protocol, guard: Guard): Machine {
  return protocol.queues ? new QueueMachine(protocol, protocol.queues, guard) : new Machine(protocol);
}

/**
 * A protocol with queues. Each queue that a role can send on is a cell of the state, and a move changes one role and
 * at most one queue. A drop has a code as if each message were one more branch of its sender.
 */
export class QueueMachine extends Machine {
  private readonly capacity: number;
  private readonly messages: Messages;
  private readonly queues: Queue[] = [];
  private readonly volatileQueues: readonly Queue[];
  /** By place: the queue that it writes or reads. */
  private readonly queueAt: (Queue | undefined)[];
  /** By place, then by its queue's message: the branch that takes it, or why none does. */
  private readonly readings: (number | readonly Fault[] | undefined)[][];
  /** By branch of a send: its message, as its queue numbers it. */
  private readonly sent: number[];

  constructor(protocol: Protocol, { capacity, volatile }: Queues, guard: Guard) {
    super(protocol);
    this.capacity = capacity === 'unbounded' ? Infinity : capacity;
    this.messages = new Messages(protocol);
    this.cellSizes.push(1);
    const byChannel = this.addQueues(guard);
    this.volatileQueues = this.queues.filter(({ sender }) => volatile && this.unreliable[sender]);
    for (const { sender, cell } of this.volatileQueues) this.buffers[sender].push(cell);
    const { initial } = this;
    this.initial = new Int32Array(initial.length + this.queues.length);
    this.initial.set(initial);

    this.queueAt = this.kind.map(() => undefined);
    this.readings = this.kind.map(() => []);
    this.sent = this.branches.map((branch, index) => {
      const [role, place] = [this.branchRole[index], this.branchPlace[index]];
      if (this.kind[place] === CHOOSING) return NONE;
      const [name, { kind, peer }] = [this.nameOf(role), this.actionAt(place)];
      const channel = kind === 'send' ? { from: name, to: peer } : { from: peer, to: name };
      const queue = (this.queueAt[place] = byChannel.get(keyOf(channel)));
      this.branchFollower[index] = queue && kind === 'receive' ? queue.cell : role;
      return queue && kind === 'send' ? this.messages.numberOf(channel, branch) - queue.firstMessage : NONE;
    });
    for (const { sender, messages } of this.queues) messages.forEach(() => this.branchRole.push(sender));
  }

  lengthOf(cell: number, contents: number): number {
    return this.queueIn(cell).contents.length[contents];
  }

  override awaited(places: Places, cell: number): number {
    if (cell > this.roleCount) {
      const { sender, receiver } = this.queueIn(cell);
      // Once the receiver has stopped the queue stays empty, and that ends the chain as well.
      return places[cell] === 0 && this.kind[places[receiver]] !== STOPPED ? sender : receiver;
    }
    const place = places[cell];
    const queue = this.queueAt[place];
    const length = queue ? queue.contents.length[places[queue.cell]] : 0;
    return length === (this.kind[place] === SENDING ? this.capacity : 0) ? this.peer[place] : this.roleCount;
  }

  override rolesOf(cell: number): readonly number[] {
    return cell > this.roleCount ? this.queueIn(cell).roles : [cell];
  }

  override visitMoves(places: Places, role: number, visitor: MoveVisitor): void {
    const { kind, next } = this;
    const place = places[role];
    if (kind[place] < WATCHING) return;
    const queue = this.queueAt[place];
    const held = queue ? places[queue.cell] : 0;
    if (held === 0 && (kind[place] === CHOOSING || kind[places[this.peer[place]]] === STOPPED)) {
      this.visitLoneMoves(role, place, visitor);
    } else if (queue && kind[place] === SENDING) {
      if (queue.contents.length[held] === this.capacity) return;
      for (let branch = this.firstBranch[place]; branch < this.firstBranch[place + 1]; branch++) {
        this.used[branch] = true;
        visitor.move(2 * branch + 1, role, next[branch], queue.cell, queue.contents.append(held, this.sent[branch]));
      }
    } else if (queue && held !== 0) {
      const first = queue.contents.first[held];
      const reading = (this.readings[place][first] ??= this.read(place, queue.messages[first]));
      if (typeof reading !== 'number') return visitor.faults?.(reading);
      visitor.move(2 * reading + 1, role, next[reading], queue.cell, queue.contents.withoutFirst(held));
    }
  }

  override visitDrops(places: Places, visitor: MoveVisitor): void {
    for (const { cell, sender, firstMessage, contents } of this.volatileQueues) {
      const held = places[cell];
      if (held === 0 || this.kind[places[sender]] !== STOPPED) continue;
      const step = 2 * (this.branches.length + firstMessage + contents.last[held]);
      visitor.move(step, cell, contents.withoutLast[held], cell, contents.withoutLast[held]);
    }
  }

  override blame(cells: readonly number[]): Pick<Counterexample, 'roles' | 'unread'> {
    const roles = new Set(cells.map((cell) => this.rolesOf(cell).at(-1) as number));
    const unread = cells
      .filter((cell) => cell > this.roleCount)
      .map((cell) => this.queueIn(cell).messages[0])
      .map(({ from, to }) => ({ from, to }));
    return { ...super.blame([...roles].sort((a, b) => a - b)), ...(unread.length > 0 ? { unread } : {}) };
  }

  protected override spellOut(step: StepCode): Step {
    const branch = step >> 1;
    if (branch >= this.branches.length) {
      const { from, to, label } = this.messages.all[branch - this.branches.length];
      return { kind: 'drop', from, to, label };
    }
    if (isCrash(step) || (step & 1) === 0) return super.spellOut(step);
    const { kind, peer } = this.actionAt(this.branchPlace[branch]);
    const role = this.nameOf(this.leader(step));
    const [from, to] = kind === 'send' ? [role, peer] : [peer, role];
    return { kind, from, to, label: this.branches[branch].label };
  }

  private queueIn(cell: number): Queue {
    return this.queues[cell - this.roleCount - 1];
  }

  private addQueues(guard: Guard): Map<string, Queue> {
    const indices = new Map(this.protocol.roles.map(({ name }, role) => [name, role]));
    const byChannel = new Map<string, Queue>();
    const { all } = this.messages;
    for (let firstMessage = 0, end = 0; firstMessage < all.length; firstMessage = end) {
      const { from, to } = all[firstMessage];
      while (end < all.length && all[end].from === from && all[end].to === to) end++;
      const cell = this.cellSizes.length;
      const [sender, receiver] = [indices.get(from) as number, indices.get(to) ?? this.roleCount];
      const roles = indices.has(to) ? [sender, receiver] : [sender];
      const contents = new Contents(end - firstMessage, guard);
      const queue = { cell, sender, receiver, roles, messages: all.slice(firstMessage, end), firstMessage, contents };
      this.queues.push(queue);
      byChannel.set(keyOf({ from, to }), queue);
      this.cellSizes.push(contents.countUpTo(this.capacity));
      this.waiters.push(cell);
      this.inbox.at(receiver)?.push(cell);
    }
    return byChannel;
  }

  private read(place: number, { from, to, label, payloads, node }: Message): number | readonly Fault[] {
    const index = this.actionAt(place).branches.findIndex((branch) => branch.label === label);
    const branch = this.firstBranch[place] + index;
    if (index >= 0 && this.subtyping.payloadsFit(payloads, this.branches[branch].payloads)) {
      this.used[branch] = true;
      return branch;
    }
    const kind = index < 0 ? 'unexpected-label' : 'payload-mismatch';
    return [{ kind, role: from, node, peer: to, peerNode: this.node[place], label }];
  }
}

function keyOf({ from, to }: Channel): string {
  return JSON.stringify([from, to]);
}
