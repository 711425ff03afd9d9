import type { Fault } from '../semantics/steps.js';
import type { Goal, Questions, Witness } from './goals.js';
import { Graph } from './graph.js';
import type { Guard } from './guard.js';
import { LayerAnalysis } from './layer-analysis.js';
import { NONE, RECEIVING, type Machine, type MoveVisitor, type Places, type StepCode } from './machine.js';
import type { Monitor } from './monitor.js';
import { StateStore } from './state-store.js';
import { EMPTY_TRAIL, extend, type Run, type Trail } from './trail.js';

const RUN_GOALS: readonly Goal[] = ['block', 'loop', 'starvation', 'fair-starvation', 'neglect', 'doom'];

/** Room for what is kept as objects: a fault with its path, and a step of the longest counterexample. */
const FAULT_BYTES = 2048;
const STEP_BYTES = 160;

/**
 * Explores states by number of crashes, then by distance from the start, and numbers them in that order. So the first
 * state that meets a goal is the one with the best counterexample. Subclasses say which steps a state has.
 */
export abstract class Search implements MoveVisitor {
  /** Whether every state has been explored. */
  complete = false;
  protected readonly store: StateStore;
  /** The moves of the current layer: the states with one number of crashes, from `layerStart` on. */
  protected readonly moves: Graph;
  protected layerStart = 0;
  /** The state being expanded. */
  protected state = 0;
  protected readonly places: Places;
  private readonly open: Map<string, readonly Goal[]>;
  private readonly witnesses = new Map<Goal, Witness>();
  private readonly faultStates = new Map<readonly Fault[], number>();
  private readonly trails = new Map([[0, EMPTY_TRAIL]]);
  private readonly exploration = this.explore();
  private pauseAt = 0;
  private analyseAt: number | undefined;

  constructor(
    protected readonly machine: Machine,
    protected readonly guard: Guard,
    questions: Questions<string>,
    /** The cells whose waiting counts. */
    protected readonly observed: readonly number[],
    /** Makes it a search of the protocol's product with a rule. */
    protected readonly monitor?: Monitor,
  ) {
    this.open = new Map(questions);
    this.store = new StateStore(machine, guard, monitor?.size);
    this.moves = new Graph(guard);
    this.places = machine.initial.slice();
  }

  get size(): number {
    return this.store.size;
  }

  /** Explores until every question is answered, or there are more than `states` states. True in the first case. */
  advance(states = Infinity): boolean {
    this.pauseAt = states;
    return this.exploration.next().done === true || this.open.size === 0;
  }

  /**
   * The same, up to `most` states. Past `minimalUpTo` any counterexample will do, so a cycle may be taken from a layer
   * that is not finished. `review` is called before each look for one.
   */
  finish(minimalUpTo: number, most = Infinity, review?: () => void): boolean {
    for (
      this.analyseAt ??= minimalUpTo;
      !this.advance(Math.min(this.analyseAt, most));
      this.analyseAt = 8 * this.size
    ) {
      if (this.analyseAt > most) return false;
      review?.();
      this.analyseLayer();
    }
    return true;
  }

  /** Stops asking a question. */
  dismiss(question: string): void {
    this.open.delete(question);
  }

  /** The best run so far that meets one of the goals. Faults are left to {@link unsafePlaces}. */
  runTo(goals: readonly Goal[]): Run | undefined {
    let best: Witness | undefined;
    for (const goal of goals) {
      const witness = this.witnesses.get(goal);
      if (witness && (!best || witness.state < best.state)) best = witness;
    }
    return best && { trail: this.trailTo(best.state), loop: best.loop, cells: best.cells };
  }

  /** Each fault met so far, with the best path to it. */
  *unsafePlaces(): Generator<[Fault, Trail]> {
    for (const [faults, state] of this.faultStates) for (const fault of faults) yield [fault, this.trailTo(state)];
  }

  /** Looks for cycles and the like in as much of the current layer as has been explored. */
  analyseLayer(): void {
    const { machine, guard, store, moves, observed, monitor } = this;
    const wanted = [...this.open.values()].flat();
    const goals = RUN_GOALS.filter((goal) => wanted.includes(goal));
    if (goals.length > 0 && moves.size > 0) {
      guard.scoped(() => {
        const analysis = new LayerAnalysis({ machine, guard, store, moves, first: this.layerStart, observed, monitor });
        for (const goal of goals) {
          const witness = analysis.find(goal);
          if (witness) this.witnesses.set(goal, witness);
        }
      });
    }
    this.closeRefuted(true);
  }

  faults(faults: readonly Fault[]): void {
    if (this.faultStates.has(faults)) return;
    this.guard.reserve(FAULT_BYTES * faults.length);
    this.faultStates.set(faults, this.state);
  }

  /** Stores the move's target, and adds an edge to `moves`. */
  abstract move(step: StepCode, leader: number, leaderPlace: number, follower: number, followerPlace: number): void;

  /** Shows this search the moves of `state`, whose places are unpacked. */
  protected abstract expandMoves(): void;

  /** Stores the states that a crash leads to from `state`. */
  protected abstract expandCrashes(): void;

  /** Completes the draft of the state that a step leads to, whose leader and follower are in place. */
  protected draftWatch(step: StepCode): void {
    const { monitor, machine, store } = this;
    if (monitor) store.draftPlace(machine.watchCell, monitor.after(store.placeOf(this.state, machine.watchCell), step));
  }

  protected startLayer(): void {
    this.layerStart = this.store.size;
    this.moves.clear();
  }

  private *explore(): Generator<void> {
    const { store } = this;
    store.draftAll(this.machine.initial);
    store.intern(NONE, NONE);
    // Where the states of each distance start, in the layer before this one.
    let before: number[] = [];
    for (let crashes = 0; ; crashes++) {
      const levels = [this.layerStart];
      for (let distance = 0; levels[distance] < store.size || distance + 1 < before.length; distance++) {
        levels.push(store.size);
        if (levels.length > before.length) this.guard.reserve(STEP_BYTES);
        for (let next = levels[distance]; (next = this.expandRange(next, levels[distance + 1], false)) !== NONE;) yield;
        if (distance + 1 >= before.length) continue;
        for (let next = before[distance]; (next = this.expandRange(next, before[distance + 1], true)) !== NONE;) yield;
      }
      this.analyseLayer();
      if (crashes >= this.machine.budget || store.size === this.layerStart) break;
      if (this.open.size === 0) return;
      before = levels;
      this.startLayer();
    }
    this.complete = true;
  }

  /** Gives the state to go on from, if it had to pause. */
  private expandRange(from: number, to: number, crashes: boolean): number {
    const { store, guard } = this;
    const cells = this.machine.waiters.length;
    for (let state = from; state < to; state++) {
      if (store.size > this.pauseAt || this.open.size === 0) return state;
      guard.work(4 * cells + 1);
      this.state = state;
      if (crashes) {
        this.expandCrashes();
        continue;
      }
      store.unpack(state, this.places);
      if (this.monitor?.hasSeenAll(this.places[this.machine.watchCell])) this.addSighting();
      this.expandMoves();
      const moves = this.moves.closeVertex();
      if (moves === 0) this.addHalt();
      guard.work(4 * moves);
    }
    return NONE;
  }

  private addHalt(): void {
    if (this.witnesses.has('deadlock')) return;
    const cells = this.observed.filter(
      (cell) => (this.monitor ?? this.machine).kindOf(cell, this.places[cell]) >= RECEIVING,
    );
    if (cells.length === 0 && this.witnesses.has('halt')) return;
    const witness = { state: this.state, loop: [], cells };
    if (!this.witnesses.has('halt')) this.witnesses.set('halt', witness);
    if (cells.length > 0) this.witnesses.set('deadlock', witness);
    this.closeRefuted(false);
  }

  private addSighting(): void {
    if (!this.witnesses.has('sighting')) this.witnesses.set('sighting', { state: this.state, loop: [], cells: [] });
    this.closeRefuted(false);
  }

  /** Until its layer is analysed, a cycle may yet give a property a shorter counterexample than a deadlock does. */
  private closeRefuted(analysed: boolean): void {
    for (const [question, goals] of this.open) {
      if (goals.some((goal) => this.witnesses.has(goal)) && (analysed || goals.length === 1)) this.dismiss(question);
    }
  }

  private trailTo(state: number): Trail {
    const unknown: number[] = [];
    let at = state;
    for (; !this.trails.has(at); at = this.store.parentOf(at)) unknown.push(at);
    let trail = this.trails.get(at) as Trail;
    for (const next of unknown.reverse()) this.trails.set(next, (trail = extend(trail, this.store.stepTo(next))));
    return trail;
  }
}
