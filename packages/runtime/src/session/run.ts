import { StepRules, type Protocol, type State, type Step, type Transition, type TypeNode } from '@crashstop/core';
import { fifoAt, type Fifo } from '../contract/fifo.js';

const rulesByProtocol = new WeakMap<Protocol, StepRules>();

/**
 * A run in progress, which only the step rules move on. They copy a state at each step, and look at no more of a queue
 * than its head and its length. So the queues are kept here, and the rules are shown the head: a step then costs the
 * same however much is unread.
 */
export class Run {
  /** 0 for the rendezvous. */
  readonly capacity: number;
  private readonly rules: StepRules;
  private places: State;
  /** The numbers of the unread messages, by receiver and then by sender. */
  private readonly inboxes = new Map<string, Map<string, Fifo<number>>>();

  constructor(
    readonly protocol: Protocol,
    private readonly onStep: (step: Step) => void,
  ) {
    this.rules = rulesByProtocol.get(protocol) ?? new StepRules(protocol);
    rulesByProtocol.set(protocol, this.rules);
    this.places = this.rules.initial;
    const capacity = protocol.queues?.capacity ?? 0;
    this.capacity = capacity === 'unbounded' ? Infinity : capacity;
  }

  placeOf(role: string): number {
    return this.rules.placeOf(this.places, role) as number;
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
    this.take(this.rules.movesLedBy(this.places, role).find(({ step }) => step.kind === 'choose' && step.to === to));
  }

  /** Takes the `message`, `send` or `lost` step, if it is possible now. */
  send(from: string, to: string, label: string): Step | undefined {
    if (this.capacity > 0 && this.room(from, to) === 0) return undefined;
    const move = this.rules.movesLedBy(this.places, from).find(({ step }) => 'label' in step && step.label === label);
    if (move?.step.kind !== 'send') return this.take(move);
    this.queue(from, to).push(move.target[this.places.length]);
    return this.take({ step: move.step, target: move.target.slice(0, -1) });
  }

  /** Takes the `receive` or `detect` step, if it is possible now. */
  receive(role: string, from: string): Step | undefined {
    const queue = this.inboxes.get(role)?.get(from);
    const [move] = this.rules.movesLedBy(queue?.head === undefined ? this.places : [...this.places, queue.head], role);
    if (move?.step.kind === 'receive') queue?.shift();
    return this.take(move);
  }

  /** Takes the `crash` step, if the protocol's assumptions allow it. */
  crash(role: string): Step | undefined {
    const step = { kind: 'crash', role } as const;
    const target = this.rules.after(this.places, step);
    if (target) this.inboxes.delete(role);
    return this.take(target && { step, target });
  }

  private queue(from: string, to: string): Fifo<number> {
    const inbox = this.inboxes.get(to) ?? new Map<string, Fifo<number>>();
    this.inboxes.set(to, inbox);
    return fifoAt(inbox, from);
  }

  private take(transition: Transition | undefined): Step | undefined {
    if (!transition) return undefined;
    this.places = transition.target;
    this.onStep(transition.step);
    return transition.step;
  }
}
