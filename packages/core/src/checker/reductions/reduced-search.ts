import type { Goal, Questions } from '../goals.js';
import { Graph } from '../graph.js';
import type { Guard } from '../guard.js';
import { LayerAnalysis } from '../layer-analysis.js';
import { isCrash, NONE, type Machine, type Places, type StepCode } from '../machine.js';
import type { Monitor } from '../monitor.js';
import { Search } from '../search.js';

/** Which part of the state space is enough for some questions. */
export interface Reduction {
  /** The cells whose waiting counts. */
  readonly observed: readonly number[];
  /** The roles whose moves and crashes are explored in a state. The list is good until the next call. */
  select(places: Places): readonly number[];
  /** Puts the roles that no longer matter at their stopped place, so that states that differ only in them are one. */
  forget(places: Places): void;
}

/** How many of a role's places are tried in looking for a cover: the latest ones seen. */
const COVER_TRIES = 64;

/**
 * Explores what a reduction selects. Every path that it stores is a real run. Forgetting can hide a crash, so a state
 * may come up again with more crashes spent; it then has nothing new to offer, and keeps the layer it was first found in.
 *
 * **Covering.** A state in which an unreliable role is alive *covers* the same state with that role stopped, as long as
 * it has a crash to spare: it can get there by that crash. So after a move that noticed a crash, the search goes on from
 * a known cover instead. Any run still has its image, with the same moves and some crashes repeated; only moves lead to
 * covers, so the image never stalls. What is reachable is therefore found exactly. But a role may come back to life on
 * the way, so a cycle through a cover is only a suspicion: see {@link mayHave}. A crash that a monitor sees
 * cannot be put off or repeated, so it is never covered.
 */
export class ReducedSearch extends Search {
  /** Whether some move has been led to a cover. */
  covered = false;
  private readonly successor: Places;
  /** For each role, the places that it has been seen alive at. */
  private readonly seen: number[][];
  private readonly isSeen = new Set<number>();
  /** The moves and the crashes of all layers, covers included. */
  private readonly allMoves: Graph;
  private readonly allCrashes: Graph;

  constructor(
    machine: Machine,
    guard: Guard,
    questions: Questions<string>,
    private readonly reduction: Reduction,
    private readonly covering: boolean,
    monitor?: Monitor,
  ) {
    super(machine, guard, questions, monitor?.observed ?? reduction.observed, monitor);
    this.successor = machine.initial.slice();
    this.seen = machine.roles.map((role) =>
      machine.canCrash(role, machine.initial[role]) ? [machine.initial[role]] : [],
    );
    this.allMoves = new Graph(guard);
    this.allCrashes = new Graph(guard);
  }

  /** After a complete search: the kinds of cycle among `goals` that are there, or that covering may have hidden. */
  mayHave(goals: readonly Goal[]): Goal[] {
    if (goals.length === 0) return [];
    const { machine, guard, store, observed, monitor } = this;
    const steps = new Graph(guard);
    for (let state = 0; state < store.size; state++) {
      steps.copyEdges(this.allMoves, state);
      if (this.allCrashes.has(state)) steps.copyEdges(this.allCrashes, state);
      steps.closeVertex();
    }
    const analysis = new LayerAnalysis({ machine, guard, store, moves: steps, first: 0, observed, monitor });
    return [...new Set(goals)].filter((goal) => analysis.find(goal));
  }

  move(step: StepCode, leader: number, leaderPlace: number, follower: number, followerPlace: number): void {
    const { store } = this;
    this.draft(step, leader, leaderPlace, follower, followerPlace);
    const cover =
      this.covering && this.machine.noticesCrash(step) && store.find() === NONE ? this.findCover(leader) : NONE;
    if (cover === NONE) {
      const target = store.intern(this.state, step);
      this.moves.addEdge(target - this.layerStart, step);
      this.allMoves.addEdge(target, step);
      this.see(leader, leaderPlace);
      if (follower < this.machine.roleCount) this.see(follower, followerPlace);
    } else {
      this.covered = true;
      this.moves.addEdge(NONE, step);
      this.allMoves.addEdge(cover, step);
    }
  }

  protected expandMoves(): void {
    for (const role of this.reduction.select(this.places)) this.machine.visitMoves(this.places, role, this);
    this.allMoves.closeVertex();
  }

  protected expandCrashes(): void {
    const { machine, places, store } = this;
    store.unpack(this.state, places);
    for (const role of this.reduction.select(places)) {
      if (!machine.canCrash(role, places[role])) continue;
      this.draft(~role, role, machine.stopPlace[role], role, machine.stopPlace[role]);
      this.allCrashes.addEdge(store.intern(this.state, ~role), ~role);
    }
    this.allCrashes.closeVertex();
  }

  private draft(step: StepCode, leader: number, leaderPlace: number, follower: number, followerPlace: number): void {
    const { successor } = this;
    successor.set(this.places);
    successor[leader] = leaderPlace;
    successor[follower] = followerPlace;
    if (isCrash(step)) for (const queue of this.machine.inbox[leader]) successor[queue] = 0;
    this.reduction.forget(successor);
    this.store.draftAll(successor);
    this.draftWatch(step);
    this.guard.work(4 * successor.length);
  }

  /** A known state that is the draft with the stopped peer of `role` alive. */
  private findCover(role: number): number {
    const { machine, store } = this;
    const peer = machine.peer[this.places[role]];
    if (this.monitor?.sees(~peer)) return NONE;
    const places = this.seen[peer];
    let cover = NONE;
    for (let index = places.length - 1; index >= Math.max(0, places.length - COVER_TRIES) && cover === NONE; index--) {
      store.draftPlace(peer, places[index]);
      const state = store.find();
      // A state of an earlier layer has spent fewer crashes, so it has one to spare.
      if (!machine.budgeted || state < this.layerStart) cover = state;
    }
    store.draftPlace(peer, machine.stopPlace[peer]);
    return cover;
  }

  private see(role: number, place: number): void {
    if (!this.machine.canCrash(role, place) || this.isSeen.has(place)) return;
    this.isSeen.add(place);
    this.seen[role].push(place);
  }
}
