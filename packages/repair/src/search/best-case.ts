import {
  CRASH,
  depthFirst,
  entryOf,
  findBranch,
  isWaiting,
  isWatcher,
  moversOf,
  StepRules,
  STOP,
  type Branch,
  type NodeId,
  type Protocol,
  type State,
  type Step,
  type TypeNode,
} from '@crashstop/core';
import { farewellLabel } from './farewells.js';

export interface Move {
  readonly step: Step;
  /** Nothing once the role hears from a helper, which is taken to tell it all that it needs. */
  readonly target: State | undefined;
}

const FAREWELL = farewellLabel('gaveUp', '');

/**
 * A protocol at its kindest to one role, whatever the repair. At most one other role crashes, and payloads always fit.
 * From then on, a role that has given up or finished is a helper: it takes every message, and releases whoever waits for
 * it. So a failure here is a failure of every repair that invents no outcome. It is for the rendezvous only.
 */
export class BestCase {
  readonly rules: StepRules;
  /** Where a role stands once it has left the user's type. */
  readonly free: NodeId;
  /** What it can do there with each peer. */
  readonly errands = new Map<string, Readonly<Record<'tell' | 'listen' | 'watch', NodeId>>>();
  readonly role: string;
  private readonly waiting: readonly boolean[];
  private readonly known = new Map<string, readonly Move[]>();

  constructor(
    protocol: Protocol,
    readonly index: number,
  ) {
    this.role = protocol.roles[index].name;
    this.free = protocol.nodes.length;
    const leaving = (label: string): Branch => ({ label, payloads: [], next: this.free });
    const nodes = protocol.nodes.map((node): TypeNode => {
      if (node.kind === 'end') return node;
      const added = node.kind === 'receive' ? [FAREWELL, CRASH].filter((label) => !findBranch(node, label)) : [];
      return { ...node, branches: [...node.branches.map((own) => ({ ...own, payloads: [] })), ...added.map(leaving)] };
    });
    const sent = nodes.flatMap((node) => (node.kind === 'send' ? node.branches.map(({ label }) => label) : []));
    nodes.push({ kind: 'end' });
    for (const { name: peer } of protocol.roles.toSpliced(index, 1)) {
      const add = (kind: 'send' | 'receive', labels: readonly string[]): NodeId =>
        nodes.push({ kind, peer, branches: labels.map(leaving) }) - 1;
      const [tell, listen] = [add('send', [FAREWELL]), add('receive', [...new Set(sent), CRASH])];
      this.errands.set(peer, { tell, listen, watch: add('receive', [CRASH]) });
    }
    this.waiting = nodes.map((node, id) => isWaiting(protocol.nodes[id] ?? node));
    this.rules = new StepRules({ nodes, roles: protocol.roles, maxCrashes: Math.min(1, protocol.maxCrashes ?? 1) });
  }

  /** How many states it has looked at. */
  get size(): number {
    return this.known.size;
  }

  /** By the user's type: a watcher does not wait, whatever branches it is given here. */
  isWaitingAt(node: NodeId): boolean {
    return this.waiting[node];
  }

  ownMoves(state: State): Move[] {
    return this.movesAt(state).filter(({ step }) => moversOf(step).includes(this.role));
  }

  /** Where the others can take a state without the role. */
  unseenSteps(state: State): State[] {
    return [...this.movesAt(state), ...this.rules.crashes(state)].flatMap(({ step, target }) =>
      target && !moversOf(step).includes(this.role) ? [target] : [],
    );
  }

  /** Where, from one of some states, `waiter` can wait for ever on a fair run in which the role does not move. */
  standstill(states: readonly State[], waiter: string): State | undefined {
    const { roles } = this.rules.protocol;
    const isHeldUp = (state: State): boolean =>
      this.isWaitingAt(this.rules.placeOf(state, waiter) as NodeId) &&
      !this.movesAt(state).some(({ step }) => moversOf(step).some((mover) => mover === waiter || mover === this.role));
    // A move stays possible until it is taken, so giving the roles a turn each stands for every fair run.
    const turns = new Map<string, readonly [State, number]>();
    const turnsAt = (state: State, turn: number): (readonly [State, number])[] =>
      isHeldUp(state) ? [entryOf(turns, `${turn} ${state.join()}`, () => [state, turn])] : [];
    const { backEdges } = depthFirst(
      states.flatMap((state) => turnsAt(state, 0)),
      ([state, turn]) => {
        const led = this.movesAt(state).filter(({ step }) => moversOf(step)[0] === roles[turn].name);
        const targets = led.length > 0 ? led.map(({ target }) => target as State) : [state];
        return targets.flatMap((target) => turnsAt(target, (turn + 1) % roles.length));
      },
    );
    return backEdges.at(0)?.[0][0];
  }

  /** To the step rules a helper looks like a crashed role: sends to it go through, and receives from it end. */
  private movesAt(state: State): readonly Move[] {
    return entryOf(this.known, state.join(), () => {
      const { nodes, roles } = this.rules.protocol;
      const isHelper = (index: number): boolean =>
        index !== this.index && state.includes(STOP) && nodes[state[index]]?.kind === 'end';
      const indexOf = (role: string): number => roles.findIndex(({ name }) => name === role);
      const seen = state.map((place, index) => (isHelper(index) ? STOP : place));
      return this.rules.moves(seen).flatMap(({ step, target: moved }): Move[] => {
        const target = moved.map((place, index) => (isHelper(index) ? this.free : place));
        if (step.kind !== 'detect' || !isHelper(indexOf(step.crashed))) return [{ step, target }];
        if (step.role !== this.role) return [{ step, target: target.with(indexOf(step.role), this.free) }];
        return isWatcher(nodes[state[this.index]]) ? [] : [{ step, target: undefined }];
      });
    });
  }
}
