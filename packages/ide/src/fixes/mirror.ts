import {
  CRASH,
  entryOf,
  findBranch,
  isWatcher,
  StepRules,
  STOP,
  type ActionNode,
  type Branch,
  type NodeId,
  type Payload,
  type Protocol,
  type State,
  type TypeNode,
} from '@crashstop/core';

/** How many places of roles, over all states, a mirror may look at. It is worked out while the user waits. */
const MOST_WORK = 100_000;

/**
 * A type for a role that has none: it receives what the others send to it, and sends what they expect. Each node stands
 * for the states in which the other roles may be at rest, as far as the missing role can tell.
 */
export class Mirror {
  readonly nodes: TypeNode[] = [];
  private readonly rules: StepRules;
  private readonly ids = new Map<string, NodeId>();
  private readonly situations: (readonly State[])[] = [];
  private workLeft = MOST_WORK;

  constructor(
    private readonly protocol: Protocol,
    private readonly role: string,
    /** The other members of its family. They have no type yet either, and are taken to do whatever is asked of them. */
    private readonly siblings: ReadonlySet<string>,
    private readonly payloadsAt: (node: NodeId, label: string) => Payload[],
  ) {
    // What works when sends wait for receives is also a fair first draft over queues.
    this.rules = new StepRules({ ...protocol, queues: undefined });
  }

  /** Says whether it finished. */
  build(): boolean {
    this.nodeFor([this.rules.initial]);
    for (const states of this.situations) if (this.workLeft > 0) this.nodes.push(this.actionIn(states));
    return this.workLeft > 0;
  }

  private nodeFor(starts: readonly State[]): NodeId {
    const found = new Map(starts.map((state) => [state.join(), state]));
    const atRest: string[] = [];
    for (const [key, state] of found) {
      const moves = [...this.rules.moves(state), ...this.siblingMoves(state)];
      const transitions = [...moves, ...this.rules.crashes(state)];
      this.workLeft -= state.length * (1 + transitions.length);
      if (this.workLeft <= 0) break;
      if (moves.length === 0) atRest.push(key);
      for (const { target } of transitions) found.set(target.join(), target);
    }
    atRest.sort();
    return entryOf(
      this.ids,
      atRest.join(' '),
      () => this.situations.push(atRest.map((key) => found.get(key) as State)) - 1,
    );
  }

  private siblingMoves(state: State): { target: State }[] {
    return state.flatMap((place, index) => {
      const node = place === STOP ? undefined : this.protocol.nodes[place];
      const isAsking = (node?.kind === 'send' || node?.kind === 'receive') && this.siblings.has(node.peer);
      return isAsking ? node.branches.map(({ next }) => ({ target: state.with(index, next) })) : [];
    });
  }

  /** Serves the runs with the fewest crashes. If only a further crash makes anyone need the role, it watches for that. */
  private actionIn(states: readonly State[]): TypeNode {
    const crashesIn = (state: State): number => state.filter((place) => place === STOP).length;
    const ranked = states.toSorted((a, b) => crashesIn(a) - crashesIn(b));
    const needy = ranked.find((state) => this.callersIn(state).length > 0);
    if (!needy) return { kind: 'end' };
    const { roles } = this.protocol;
    const downed = roles.find((_, index) => needy[index] === STOP && ranked[0][index] !== STOP);
    if (downed && crashesIn(needy) > crashesIn(ranked[0]))
      return { kind: 'receive', peer: downed.name, branches: this.crashBranch(states, downed.name) };
    const calm = ranked.filter((state) => crashesIn(state) === crashesIn(needy));
    const callers = this.callersIn(needy);
    const peer = callers.find((caller) => calm.every((state) => this.callersIn(state).includes(caller))) ?? callers[0];
    return this.exchange(
      states,
      roles.findIndex(({ name }) => name === peer),
      this.rules.actionOf(needy, peer) as ActionNode,
    );
  }

  private exchange(states: readonly State[], peerIndex: number, wanted: ActionNode): ActionNode {
    const { nodes, roles } = this.protocol;
    const peer = roles[peerIndex].name;
    const ready = states.filter(
      (state) => this.callersIn(state).includes(peer) && nodes[state[peerIndex]].kind === wanted.kind,
    );
    const actionAt = (state: State): ActionNode => nodes[state[peerIndex]] as ActionNode;
    const offered = new Map(
      ready.flatMap((state) => actionAt(state).branches.map(({ label }) => [label, state[peerIndex]] as const)),
    );
    offered.delete(CRASH);
    const isSend = wanted.kind === 'receive';
    const accepted = [...offered].filter(([label]) => ready.every((state) => findBranch(actionAt(state), label)));
    const lost = isSend ? states.filter((state) => state[peerIndex] === STOP) : [];
    const branches = (isSend && accepted.length > 0 ? accepted : [...offered]).map(([label, node]): Branch => {
      const after = ready.flatMap((state) => {
        const branch = findBranch(actionAt(state), label);
        return branch ? [state.with(peerIndex, branch.next)] : [];
      });
      return { label, payloads: this.payloadsAt(node, label), next: this.nodeFor([...after, ...lost]) };
    });
    return isSend
      ? { kind: 'send', peer, branches }
      : { kind: 'receive', peer, branches: [...branches, ...this.crashBranch(states, peer)] };
  }

  private crashBranch(states: readonly State[], peer: string): Branch[] {
    const crashed = states.filter((state) => this.rules.placeOf(state, peer) === STOP);
    return crashed.length > 0 ? [{ label: CRASH, payloads: [], next: this.nodeFor(crashed) }] : [];
  }

  /** The roles that wait to exchange a message with the missing one. */
  private callersIn(state: State): string[] {
    return this.protocol.roles.flatMap(({ name }) => {
      const action = this.rules.actionOf(state, name);
      return action?.kind !== 'choose' && action?.peer === this.role && !isWatcher(action) ? [name] : [];
    });
  }
}
