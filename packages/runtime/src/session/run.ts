import { StepRules, STOP, type NodeId, type Protocol, type Step, type TypeNode } from '@crashstop/core';
import { fifoAt, type Fifo } from '../contract/fifo.js';

/** What the step rules said of a move, in a form that fits every state in which its roles stand as they did. */
interface Move {
  readonly step: Step;
  /** Each role that it moves, by index, and where to. */
  readonly changes: readonly (readonly [role: number, place: NodeId])[];
  /** The number of the message that it puts in a queue. */
  readonly queued: number | undefined;
}

/** Shared by all the runs of a protocol. */
interface Rulebook {
  readonly rules: StepRules;
  readonly indices: ReadonlyMap<string, number>;
  /** By role, by its place, and by what it sees of its peer. */
  readonly moves: readonly Map<NodeId, Map<number, readonly Move[]>>[];
}

const rulebooks = new WeakMap<Protocol, Rulebook>();

/** What a role sees of a peer that has not crashed, where no message or meeting decides its move. */
const ALIVE = -2;

/**
 * A run in progress, which only the step rules move on. They copy the whole state at each step, yet a role's moves depend
 * only on its place and on its peer's, or on the head and the length of their queue. So the queues are kept here, the rules
 * are shown the head, and their answers are remembered: a step costs the same whatever the roles and the unread messages.
 */
export class Run {
  /** 0 for the rendezvous. */
  readonly capacity: number;
  private readonly book: Rulebook;
  private readonly places: NodeId[];
  /** The numbers of the unread messages, by receiver and then by sender. */
  private readonly inboxes = new Map<string, Map<string, Fifo<number>>>();

  constructor(
    readonly protocol: Protocol,
    private readonly onStep: (step: Step) => void,
  ) {
    this.book = rulebooks.get(protocol) ?? {
      rules: new StepRules(protocol),
      indices: new Map(protocol.roles.map(({ name }, index) => [name, index])),
      moves: protocol.roles.map(() => new Map()),
    };
    rulebooks.set(protocol, this.book);
    this.places = [...this.book.rules.initial];
    const capacity = protocol.queues?.capacity ?? 0;
    this.capacity = capacity === 'unbounded' ? Infinity : capacity;
  }

  placeOf(role: string): NodeId {
    return this.book.rules.placeOf(this.places, role) ?? ALIVE;
  }

  /** Of a role that has not crashed. */
  nodeOf(role: string): TypeNode {
    return this.protocol.nodes[this.placeOf(role)];
  }

  /** How many more messages a queue can take. */
  room(from: string, to: string): number {
    return this.capacity - (this.inboxes.get(to)?.get(from)?.length ?? 0);
  }

  choose(role: string, to: string): void {
    this.take(this.movesOf(role, ALIVE).find(({ step }) => step.kind === 'choose' && step.to === to));
  }

  /** Takes the `message`, `send` or `lost` step, if it is possible now. */
  send(from: string, to: string, label: string): Step | undefined {
    if (this.capacity > 0 && this.room(from, to) === 0) return undefined;
    const seen = this.capacity === 0 ? this.placeOf(to) : this.lifeOf(to);
    const move = this.movesOf(from, seen).find(({ step }) => 'label' in step && step.label === label);
    if (move?.queued !== undefined) {
      if (!this.inboxes.has(to)) this.inboxes.set(to, new Map());
      fifoAt(this.inboxes.get(to) as Map<string, Fifo<number>>, from).push(move.queued);
    }
    return this.take(move);
  }

  /** Takes the `receive` or `detect` step, if it is possible now. */
  receive(role: string, from: string): Step | undefined {
    const queue = this.inboxes.get(role)?.get(from);
    const move = this.movesOf(role, queue?.head ?? this.lifeOf(from), queue?.head).at(0);
    if (move?.step.kind === 'receive') queue?.shift();
    return this.take(move);
  }

  /** Takes the `crash` step, if the protocol's assumptions allow it. */
  crash(role: string): Step | undefined {
    const step = { kind: 'crash', role } as const;
    const target = this.book.rules.after(this.places, step);
    if (target) this.inboxes.delete(role);
    return this.take(target && this.moveTo(target, step));
  }

  private lifeOf(role: string): number {
    return this.placeOf(role) === STOP ? STOP : ALIVE;
  }

  private movesOf(role: string, seen: number, head?: number): readonly Move[] {
    const { rules, indices, moves } = this.book;
    const index = indices.get(role) as number;
    const known = moves[index].get(this.places[index]);
    const remembered = known?.get(seen);
    if (remembered) return remembered;
    const found = rules
      .movesLedBy(head === undefined ? this.places : [...this.places, head], role)
      .map(({ step, target }) => this.moveTo(target, step));
    moves[index].set(this.places[index], (known ?? new Map<number, readonly Move[]>()).set(seen, found));
    return found;
  }

  private moveTo(target: readonly number[], step: Step): Move {
    const changes = this.places.flatMap((place, role) =>
      target[role] === place ? [] : [[role, target[role]] as const],
    );
    return { step: Object.freeze(step), changes, queued: target[this.places.length] };
  }

  private take(move: Move | undefined): Step | undefined {
    if (!move) return undefined;
    for (const change of move.changes) this.places[change[0]] = change[1];
    this.onStep(move.step);
    return move.step;
  }
}
