import type { Property } from '../model/properties.js';
import type { Fault } from '../semantics/steps.js';
import type { Goal, Questions, Witness } from './goals.js';
import { Graph } from './graph.js';
import type { Guard } from './guard.js';
import { IntList } from './int-list.js';
import { LayerAnalysis } from './layer-analysis.js';
import { NONE, RECEIVING, SENDING, STOPPED, WATCHING, type Machine, type Places, type StepCode } from './machine.js';
import { StateStore } from './state-store.js';
import type { Run, Trail } from './trail.js';

const RUN_GOALS: readonly Goal[] = ['loop', 'starvation', 'fair-starvation', 'doom'];

/**
 * Explores states by number of crashes, then by distance from the start, and numbers them in that order. So the first
 * state that meets a goal is the one with the minimal counterexample.
 */
export class Search {
  /** Whether every state has been explored. */
  complete = false;
  /** Each fault, with the first state that has it. */
  readonly faults = new Map<Fault, number>();
  private readonly witnesses = new Map<Goal, Witness>();
  private readonly open: Map<Property, readonly Goal[]>;
  private readonly store: StateStore;
  private readonly moves: Graph;
  private readonly places: Places;
  private readonly roles: readonly number[];
  private readonly missingBranches = new Set<number>();
  private readonly trails = new Map<number, Trail>([[0, null]]);
  private readonly progress: Iterator<void>;
  private layerStart = 0;
  private pauseAt = 0;

  constructor(
    private readonly machine: Machine,
    private readonly guard: Guard,
    private readonly questions: Questions,
  ) {
    this.open = new Map(questions);
    this.store = new StateStore(machine, guard);
    this.moves = new Graph(guard);
    this.places = machine.initial.slice();
    this.roles = machine.protocol.roles.map((_, role) => role);
    this.progress = this.explore();
  }

  /** Explores until every question is answered, or there are more than `states` states. True in the first case. */
  advance(states = Infinity): boolean {
    this.pauseAt = states;
    return this.progress.next().done === true;
  }

  /** The best counterexample so far. */
  refutation(property: Property): Run | undefined {
    let best: Witness | undefined;
    for (const goal of this.questions.get(property) ?? []) {
      const witness = this.witnesses.get(goal);
      if (witness && (!best || witness.state < best.state)) best = witness;
    }
    return best && { trail: this.trailTo(best.state), loop: best.loop, roles: best.roles.map((role) => this.machine.nameOf(role)) };
  }

  trailTo(state: number): Trail {
    const unknown: number[] = [];
    let at = state;
    for (; !this.trails.has(at); at = this.store.parentOf(at)) unknown.push(at);
    let trail = this.trails.get(at) as Trail;
    for (const next of unknown.reverse()) this.trails.set(next, (trail = { step: this.store.stepTo(next), before: trail }));
    return trail;
  }

  /** Looks for cycles and the like in as much of the current layer as has been explored. */
  analyseLayer(): void {
    this.guard.scoped(() => {
      const { machine, guard, store, moves } = this;
      let analysis: LayerAnalysis | undefined;
      for (const goal of RUN_GOALS) {
        if (![...this.open.values()].some((goals) => goals.includes(goal))) continue;
        analysis ??= new LayerAnalysis({ machine, guard, store, moves, first: this.layerStart, observed: this.roles });
        const witness = analysis.find(goal);
        if (witness) this.witnesses.set(goal, witness);
      }
    });
    this.closeRefuted(true);
  }

  private *explore(): Generator<void> {
    const { store, machine } = this;
    for (const role of this.roles) store.draftPlace(role, machine.initial[role]);
    store.find();
    store.add(NONE, NONE);
    // Where the states of each distance start, in the layer before and in this one.
    let before = new IntList(this.guard);
    let levels = new IntList(this.guard);
    for (let crashes = 0; ; crashes++) {
      let expanded = this.layerStart;
      levels.length = 0;
      levels.push(expanded);
      for (let distance = 0; expanded < store.size || distance + 1 < before.length; distance++) {
        const end = store.size;
        levels.push(end);
        for (; expanded < end; expanded++) {
          while (store.size > this.pauseAt) yield;
          if (this.open.size === 0) return;
          this.expandMoves(expanded);
        }
        if (distance + 1 >= before.length) continue;
        for (let state = before.items[distance]; state < before.items[distance + 1]; state++) {
          while (store.size > this.pauseAt) yield;
          this.expandCrashes(state);
        }
      }
      this.analyseLayer();
      if (crashes >= machine.budget || store.size === this.layerStart) break;
      if (this.open.size === 0) return;
      [before, levels] = [levels, before];
      this.layerStart = store.size;
      this.moves.clear();
      store.clearIndex();
    }
    this.complete = true;
  }

  private expandMoves(state: number): void {
    const { machine, places, store } = this;
    const { kind, peer, next, firstBranch } = machine;
    store.unpack(state, places);
    for (let role = 0; role < machine.roleCount; role++) {
      const place = places[role];
      if (kind[place] < WATCHING) continue;
      if (kind[places[peer[place]]] !== STOPPED) {
        const meeting = machine.meetingOf(places, role);
        if (!meeting) continue;
        const { deliveries, faults } = meeting;
        if (faults.length > 0 && !this.faults.has(faults[0])) for (const fault of faults) this.addFault(fault, state);
        for (let index = 0; index < deliveries.length; index += 3) {
          this.addMove(state, deliveries[index], role, deliveries[index + 1], peer[place], deliveries[index + 2]);
        }
      } else if (kind[place] === SENDING) {
        for (let branch = firstBranch[place]; branch < firstBranch[place + 1]; branch++) {
          this.addMove(state, 2 * branch, role, next[branch], role, next[branch]);
        }
      } else if (machine.crashBranch[place] !== NONE) {
        const branch = machine.crashBranch[place];
        this.addMove(state, 2 * branch, role, next[branch], role, next[branch]);
      } else if (!this.missingBranches.has(place)) {
        this.missingBranches.add(place);
        this.addFault(machine.missingCrashBranch(role, place), state);
      }
    }
    const moves = this.moves.closeVertex();
    if (moves === 0) this.addHalt(state);
    this.guard.work(machine.roleCount + 4 * moves + 1);
  }

  private addMove(state: number, step: StepCode, leader: number, leaderPlace: number, follower: number, followerPlace: number): void {
    const { store } = this;
    store.draftFrom(state);
    store.draftPlace(leader, leaderPlace);
    store.draftPlace(follower, followerPlace);
    const known = store.find();
    this.moves.addEdge((known === NONE ? store.add(state, step) : known) - this.layerStart, step);
  }

  private expandCrashes(state: number): void {
    const { machine, store } = this;
    for (let role = 0; role < machine.roleCount; role++) {
      if (!machine.unreliable[role] || machine.kind[store.placeOf(state, role)] < WATCHING) continue;
      store.draftFrom(state);
      store.draftPlace(role, machine.stopPlace[role]);
      if (store.find() === NONE) store.add(state, ~role);
    }
    this.guard.work(4 * machine.roleCount);
  }

  private addFault(fault: Fault, state: number): void {
    this.faults.set(fault, state);
  }

  private addHalt(state: number): void {
    if (this.witnesses.has('deadlock')) return;
    const roles = this.roles.filter((role) => this.machine.kind[this.places[role]] >= RECEIVING);
    if (roles.length === 0 && this.witnesses.has('halt')) return;
    const witness = { state, loop: [], roles };
    if (!this.witnesses.has('halt')) this.witnesses.set('halt', witness);
    if (roles.length > 0) this.witnesses.set('deadlock', witness);
    this.closeRefuted(false);
  }

  /** Until its layer is analysed, a cycle may yet give a property a shorter counterexample than a deadlock does. */
  private closeRefuted(analysed: boolean): void {
    for (const [property, goals] of this.open) {
      if (goals.some((goal) => this.witnesses.has(goal)) && (analysed || goals.length === 1)) this.open.delete(property);
    }
  }
}
