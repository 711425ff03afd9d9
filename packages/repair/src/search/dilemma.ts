import { entryOf, STOP, type ActionNode, type NodeId, type Protocol, type State } from '@crashstop/core';
import { BestCase } from './best-case.js';
import type { Budget } from './budget.js';

/** Why no repair that invents no outcome is live: after a crash, a role cannot know what a peer needs of it. */
export interface Dilemma {
  readonly crashed: string;
  readonly role: string;
  readonly peer: string;
  /** Where the peer may be waiting for the role. */
  readonly needy: NodeId;
  /** Where it may be instead, so that serving it would leave the role waiting for ever. */
  readonly otherwise: NodeId;
  /** Whether it is going round a loop there. */
  readonly isLoop: boolean;
}

/** The states that a role cannot tell apart, given all that it has seen. It stands at the same node in each. */
interface Belief {
  readonly states: readonly State[];
  /** For each thing that it can do without leaving anyone waiting for ever, what it may come to believe. */
  options: readonly (readonly Belief[])[];
}

/** For one role. Past it, nothing is claimed, and the other roles are not tried. */
const MAX_STATES = 20_000;

/** A proof that no such repair exists. Its absence proves nothing, as the other roles are given the best case. */
export function findDilemma(protocol: Protocol, budget: Budget): Dilemma | undefined {
  if (protocol.queues) return undefined;
  for (const index of protocol.roles.keys()) {
    const game = new Game(new BestCase(protocol, index), budget);
    const dilemma = game.dilemma();
    if (dilemma || game.isOverLimit) return dilemma;
  }
  return undefined;
}

/** One role plays against the choices and the crash of the others, which it sees only through its own steps. */
class Game {
  private readonly beliefs = new Map<string, Belief>();

  constructor(
    private readonly world: BestCase,
    private readonly budget: Budget,
  ) {}

  dilemma(): Dilemma | undefined {
    const start = this.beliefFrom([this.world.rules.initial]);
    for (const belief of this.beliefs.values()) {
      if (this.isOverLimit) return undefined;
      belief.options = this.optionsAt(belief);
    }
    const lost = new Set<Belief>();
    for (let before = -1; before < lost.size;) {
      before = lost.size;
      for (const belief of [...this.beliefs.values()].reverse())
        if (belief.options.every((option) => option.some((next) => lost.has(next)))) lost.add(belief);
    }
    const losing = new Set(lost.has(start) && !this.isOverLimit ? [start] : []);
    for (const belief of losing) {
      const dilemma = belief.options.length === 0 ? this.explain(belief) : undefined;
      if (dilemma) return dilemma;
      for (const next of belief.options.flat()) if (lost.has(next)) losing.add(next);
    }
    return undefined;
  }

  private optionsAt(belief: Belief): Belief[][] {
    const { rules, index, free, errands } = this.world;
    if (rules.protocol.nodes[belief.states[0][index]].kind !== 'end') return [this.outcomes(belief.states)];
    if (!this.failure(this.doing(belief, free))) return [[]];
    return [...errands.values()].flatMap(({ tell, listen, watch }) =>
      [tell, listen, watch].flatMap((errand) => {
        const states = this.doing(belief, errand);
        if (this.failure(states)) return [];
        const outcomes = this.outcomes(states);
        const isHeard = states.some((state) => this.world.ownMoves(state).some(({ step }) => step.kind === 'message'));
        // Turning to the dead for ever would put off the failure without mending it.
        return outcomes.includes(belief) && !isHeard ? [] : [outcomes];
      }),
    );
  }

  /** A belief for each thing that the role may see of its next step. A lost message looks like a delivered one. */
  private outcomes(states: readonly State[]): Belief[] {
    const bySight = new Map<string, State[]>();
    for (const { step, target } of states.flatMap((state) => this.world.ownMoves(state))) {
      const sight = JSON.stringify(['to' in step && step.to, 'label' in step && step.label]);
      if (target) entryOf(bySight, sight, () => []).push(target);
    }
    return [...bySight.values()].map((targets) => this.beliefFrom(targets));
  }

  private beliefFrom(starts: readonly State[]): Belief {
    const states = new Map(starts.map((state) => [state.join(), state]));
    for (const state of states.values())
      for (const next of this.isOverLimit ? [] : this.world.unseenSteps(state)) states.set(next.join(), next);
    const key = [...states.keys()].sort().join(' ');
    return entryOf(this.beliefs, key, () => ({ states: [...states.values()], options: [] }));
  }

  private failure(states: readonly State[]): State | undefined {
    const { rules, role } = this.world;
    for (const waiter of new Set([role, ...rules.protocol.roles.map(({ name }) => name)])) {
      const standstill = this.world.standstill(states, waiter);
      if (standstill) return standstill;
    }
    return undefined;
  }

  /** Nothing if the others are stuck among themselves. */
  private explain(belief: Belief): Dilemma | undefined {
    const { rules, role, free, errands } = this.world;
    const { nodes, roles } = rules.protocol;
    const dilemmas = [...errands].flatMap(([peer, { tell, listen }]): Dilemma[] => {
      const actionIn = (state: State): ActionNode | undefined => rules.actionOf(state, peer) as ActionNode | undefined;
      const waits = this.doing(belief, free).filter((state) => actionIn(state)?.peer === role && state.includes(STOP));
      const stuck = this.world.standstill(waits, peer);
      if (!stuck) return [];
      const needy = rules.placeOf(stuck, peer) as NodeId;
      const serving = this.doing(belief, nodes[needy].kind === 'send' ? listen : tell);
      const heldUp = this.world.standstill(serving, peer);
      const state = heldUp ?? this.failure(serving);
      if (!state) return [];
      const otherwise = rules.placeOf(state, peer) as NodeId;
      const isLoop = !heldUp && this.world.isWaitingAt(otherwise);
      return [{ crashed: roles[stuck.indexOf(STOP)].name, role, peer, needy, otherwise, isLoop }];
    });
    // The plainest is a peer that waits for the role either way.
    return dilemmas.find(({ otherwise }) => (nodes[otherwise] as ActionNode).peer === role) ?? dilemmas.at(0);
  }

  private doing({ states }: Belief, node: NodeId): State[] {
    return states.map((state) => state.with(this.world.index, node));
  }

  get isOverLimit(): boolean {
    return this.world.size > MAX_STATES || this.budget.isSpent;
  }
}
