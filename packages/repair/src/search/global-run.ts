import {
  CRASH,
  entryOf,
  findBranch,
  isWaiting,
  isWatcher,
  sendsAt,
  STOP,
  type ActionNode,
  type NodeId,
  type Payload,
  type State,
  type TypeNode,
} from '@crashstop/core';
import { spokenBranches, type Exchange, type StopsAnyway, type Way } from './changes.js';
import type { Recovery } from './recovery.js';

export interface RunOptions {
  readonly stopsAnyway: StopsAnyway;
  /** Whether to go on, once all is done, with the crashes that the new watchers are watching for. */
  readonly wakes: boolean;
}

interface Move {
  readonly from: string;
  readonly ways: readonly (Omit<Way, 'next'> & { readonly state: State })[];
}

const MAX_STATES = 5000;

/**
 * Tells what repaired local types do as one global conversation, by running them one move at a time. The order of
 * independent moves means nothing to projection, so it is the user's order, with the recovery as early as it can be.
 */
export class GlobalRun {
  /** For each of the user's nodes, how far into the protocol it stands. */
  readonly depths = new Map<NodeId, number>();
  private readonly nodes: readonly TypeNode[];
  private readonly indices: ReadonlyMap<string, number>;
  private readonly pending: { readonly state: State; readonly isHandler: boolean; readonly move?: Move }[] = [];
  private readonly ids = new Map<string, NodeId>();
  private readonly predecessors: NodeId[][];
  private readonly leading = new Map<string | undefined, Set<NodeId>>();
  private readonly end: NodeId;
  /** The end of a role whose last action was a send. Had it crashed before that, the receiver would have noticed. */
  private readonly spent: NodeId;

  constructor(
    private readonly recovery: Recovery,
    private readonly options: RunOptions,
  ) {
    this.nodes = [...recovery.protocol.nodes, { kind: 'end' }];
    this.spent = this.nodes.length - 1;
    this.predecessors = this.nodes.map(() => []);
    this.nodes.forEach((node, id) => {
      for (const { next } of node.kind === 'end' ? [] : node.branches) this.predecessors[next].push(id);
    });
    this.indices = new Map(recovery.protocol.roles.map(({ name }, index) => [name, index]));
    this.end = this.nodes.findIndex(({ kind }) => kind === 'end');
  }

  /** The exchange that starts from a state. A handler's conversation ends as soon as no role is recovering. */
  idOf(full: State, isHandler = false): NodeId {
    const state = this.withoutForgotten(full);
    const key = `${isHandler} ${state.join()}`;
    const id = this.ids.get(key) ?? this.pending.push({ state, isHandler }) - 1;
    this.ids.set(key, id);
    return id;
  }

  /** An exchange in which `to` detects a crash for ever. That is never live, but it asks nothing of the other roles. */
  haltOf(from: string, to: string): NodeId {
    const move = { from, ways: [{ to, label: CRASH, payloads: [], state: [] }] };
    return this.pending.push({ state: [], isHandler: false, move }) - 1;
  }

  /** All that follows from the states asked for so far. */
  exchanges(): (Exchange | undefined)[] {
    const exchanges: (Exchange | undefined)[] = [];
    for (const { state, isHandler, move: halt } of this.pending) {
      if (halt) {
        exchanges.push({ from: halt.from, ways: [{ ...halt.ways[0], next: exchanges.length }] });
        continue;
      }
      const isOver = exchanges.length > MAX_STATES || (isHandler && !this.isRecovering(state));
      const move = isOver ? undefined : (this.nextMove(state) ?? (isHandler ? undefined : this.halt(state)));
      exchanges.push(
        move && {
          from: move.from,
          ways: move.ways.map(({ state, ...way }) => ({ ...way, next: this.idOf(state, isHandler) })),
        },
      );
    }
    return exchanges;
  }

  placeOf(state: State, role: string): NodeId {
    return state[this.indices.get(role) as number];
  }

  /** The state after a message or a detection. A role whose type has no such step is left out from there on. */
  after(state: State, from: string, to: string, label: string): State {
    const follow = (node: NodeId | undefined, kind: ActionNode['kind'], peer: string): NodeId => {
      const action = node === undefined ? undefined : this.nodes[node];
      return (action?.kind === kind && action.peer === peer ? findBranch(action, label)?.next : undefined) ?? this.end;
    };
    const [sender, receiver] = [from, to].map((role) => this.placeOf(state, role));
    const sent = sender === STOP || label === CRASH ? STOP : follow(sendsAt(this.nodes, sender).get(to), 'send', to);
    const isSpent = sent !== STOP && this.nodes[sent].kind === 'end' && !this.isVolatile;
    return state
      .with(this.indices.get(from) as number, isSpent ? this.spent : sent)
      .with(this.indices.get(to) as number, receiver === STOP ? STOP : follow(receiver, 'receive', from));
  }

  /**
   * The state after `to` detects a crash. If it goes on just as after some message, that message's state serves: each
   * later receive from the dead role has a crash branch of its own. So the two branches can share what follows, unless
   * that was its last message and a watcher has yet to tell its crash from its end.
   */
  afterCrash(state: State, from: string, to: string): State {
    const crashed = this.after(state, from, to, CRASH);
    const sender = this.placeOf(state, from);
    const send = sender === STOP ? undefined : sendsAt(this.nodes, sender).get(to);
    const alike = (send === undefined ? [] : (this.nodes[send] as ActionNode).branches)
      .map(({ label }) => this.after(state, from, to, label))
      .filter((delivered) => !this.isNewWatcher(this.placeOf(delivered, from)))
      .filter((delivered) => this.placeOf(delivered, from) !== this.spent || !this.isMentioned(delivered, from))
      .find((delivered) => this.placeOf(delivered, to) === this.placeOf(crashed, to));
    return alike ?? crashed;
  }

  private nextMove(state: State): Move | undefined {
    let best: { move: () => Move; rank: number[] } | undefined;
    for (const [role, index] of this.indices) {
      const found = state[index] === STOP ? undefined : this.moveOf(state, role, state[index]);
      if (found && (!best || compareRanks(found.rank, best.rank) < 0)) best = found;
    }
    return best?.move();
  }

  private moveOf(state: State, role: string, place: NodeId): { move: () => Move; rank: number[] } | undefined {
    const node = this.nodes[place];
    if (node.kind === 'end') return undefined;
    const rank = (places: readonly NodeId[], isLastResort: boolean): number[] => {
      const alive = places.filter((id) => id !== STOP);
      return [
        Number(isLastResort),
        Number(alive.every((id) => !this.leadingTo(undefined).has(id))),
        Number(!places.some((id) => id === STOP || this.recovery.isBusy(id))),
        Math.max(...alive.map((id) => this.depths.get(id) ?? -1)),
      ];
    };
    if (node.kind === 'receive') {
      const isDead = this.placeOf(state, node.peer) === STOP;
      const isWoken = this.options.wakes && this.isNewWatcher(place) && this.placeOf(state, node.peer) !== this.spent;
      if (!findBranch(node, CRASH) || !(isDead || isWoken)) return undefined;
      // Volatile queues lose a message to one role, and still deliver a later one to another.
      const mayArrive = isDead && this.isVolatile;
      const asWritten = new Map(node.branches.map((branch) => [this.recovery.sharpest(branch.label), branch]));
      const ways = [...asWritten.values()]
        .filter(({ label }) => label === CRASH || mayArrive)
        .map(({ label, payloads }) => ({
          to: role,
          label,
          payloads,
          state: this.after(state, node.peer, role, label),
        }));
      return { move: () => ({ from: node.peer, ways }), rank: rank([place, STOP], !isDead) };
    }
    const sends = [...sendsAt(this.nodes, place)];
    const ready = sends.filter(([to]) => this.isReady(state, role, to));
    if (ready.length === 0) return undefined;
    return {
      move: () => ({ from: role, ways: ready.flatMap(([to, send]) => this.waysOf(state, role, to, send)) }),
      rank: rank([place, ...ready.map(([to]) => this.placeOf(state, to))], ready.length < sends.length),
    };
  }

  /** Then a role can crash after its last send, and its receiver need not notice. */
  private get isVolatile(): boolean {
    return this.recovery.protocol.queues?.volatile === true;
  }

  private isNewWatcher(place: NodeId): boolean {
    return this.recovery.isBusy(place) && isWatcher(this.nodes[place]);
  }

  private isReady(state: State, from: string, to: string): boolean {
    const place = this.placeOf(state, to);
    const receive = this.nodes[place] as TypeNode | undefined;
    return place === STOP || (receive?.kind === 'receive' && receive.peer === from && !isWatcher(receive));
  }

  private waysOf(state: State, from: string, to: string, send: NodeId): Move['ways'] {
    const way = (label: string, payloads: readonly Payload[], target: State): Move['ways'][number] => ({
      to,
      label,
      payloads,
      state: target,
    });
    const messages = (this.nodes[send] as ActionNode).branches.map(({ label, payloads }) =>
      way(label, payloads, this.after(state, from, to, label)),
    );
    const receive = this.placeOf(state, to);
    const mayCrash =
      receive !== STOP &&
      state.filter((place) => place === STOP).length < (this.recovery.protocol.maxCrashes ?? Infinity) &&
      spokenBranches(this.recovery, receive, to, this.options.stopsAnyway).some(({ label }) => label === CRASH);
    return mayCrash ? [...messages, way(CRASH, [], this.afterCrash(state, from, to))] : messages;
  }

  /** A conversation that ended with a role still waiting could not be projected. So a finished role halts it. */
  private halt(state: State): Move | undefined {
    if (!state.some((place) => place !== STOP && isWaiting(this.nodes[place]))) return undefined;
    const roles = [...this.indices.keys()];
    const from = roles[state.indexOf(STOP)] as string | undefined;
    const to = roles.find((_, index) => state[index] !== STOP && this.nodes[state[index]].kind === 'end');
    return from && to ? { from, ways: [{ to, label: CRASH, payloads: [], state }] } : undefined;
  }

  private isRecovering(state: State): boolean {
    return state.some((place) => {
      if (place === STOP || !this.recovery.isBusy(place)) return false;
      const node = this.nodes[place] as ActionNode;
      return !isWatcher(node) || this.placeOf(state, node.peer) === STOP;
    });
  }

  /** A dead role that nobody will address again is as good as finished, unless crashes are counted. */
  private withoutForgotten(state: State): State {
    const { roles, maxCrashes } = this.recovery.protocol;
    return state.map((place, index) => {
      if (place !== STOP) return this.recovery.merged[place] ?? place;
      return maxCrashes !== null || this.isMentioned(state, roles[index].name) ? STOP : this.spent;
    });
  }

  private isMentioned(state: State, role: string): boolean {
    return state.some((place) => this.leadingTo(role).has(place));
  }

  /** The nodes from which a role may come to address a peer, or with none, to its end. */
  private leadingTo(peer: string | undefined): ReadonlySet<NodeId> {
    return entryOf(this.leading, peer, () => {
      const isGoal = (node: TypeNode): boolean =>
        peer === undefined ? node.kind === 'end' : 'peer' in node && node.peer === peer;
      const found = new Set(this.nodes.flatMap((node, id) => (isGoal(node) ? [id] : [])));
      for (const id of found) for (const earlier of this.predecessors[id]) found.add(earlier);
      return found;
    });
  }
}

/** Lower is better, and earlier entries count first. */
export function compareRanks(a: readonly number[], b: readonly number[]): number {
  return a.map((value, index) => value - b[index]).find((difference) => difference !== 0) ?? 0;
}
