import type { Goal, Witness } from './goals.js';
import { ComponentFinder, type Components, type Graph } from './graph.js';
import type { Guard } from './guard.js';
import { isCrash, NONE, RECEIVING, WATCHING, type Machine, type StepCode } from './machine.js';
import type { Monitor } from './monitor.js';
import type { StateStore } from './state-store.js';

/**
 * The states with one number of crashes, and the moves between them. Vertex v is state `first + v`.
 * In looking for cycles that covers hide, it is all states, and the crashes are edges too.
 */
export interface Layer {
  readonly machine: Machine;
  readonly guard: Guard;
  readonly store: StateStore;
  readonly moves: Graph;
  readonly first: number;
  /** The cells whose waiting counts. What is said of a role below goes for any of them. */
  readonly observed: readonly number[];
  /** If there is one, its cell is the only one observed. */
  readonly monitor: Monitor | undefined;
}

/** A cycle's first state, and the role that it leaves out, if it has to leave one out. */
interface Entry {
  readonly vertex: number;
  readonly starved: number;
}

/**
 * Looks for the goals that speak of runs of moves. No move changes the number of crashes, so each such run stays in its
 * layer. Of the states that meet a goal it gives the first. What it finds in part of a layer is there in the whole.
 */
export class LayerAnalysis {
  private readonly machine: Machine;
  /** Says when an observed cell waits, and which steps end that. */
  private readonly waiting: Pick<Machine, 'kindOf' | 'involves'>;
  private readonly graph: Graph;
  private readonly all: Components;
  private readonly vertices: Int32Array;
  private finder: ComponentFinder | undefined;
  /** `moved[role] === stamp` for the roles that move inside the component last looked at. */
  private readonly moved: number[];
  private stamp = 0;

  constructor(private readonly layer: Layer) {
    const { machine, moves, guard } = layer;
    this.machine = machine;
    this.waiting = layer.monitor ?? machine;
    this.graph = moves;
    this.moved = new Array<number>(machine.initial.length).fill(0);
    this.vertices = guard.allocate(moves.size);
    for (let vertex = 0; vertex < moves.size; vertex++) this.vertices[vertex] = vertex;
    this.all = new ComponentFinder(moves, guard).find(this.vertices, moves.size);
  }

  find(goal: Goal): Witness | undefined {
    if (goal === 'doom') return this.findDoom();
    if (goal === 'block') return this.findBlock();
    const entry = goal === 'loop' ? this.findLoop() : this.findStarvation(goal);
    if (!entry) return undefined;
    const loop = this.loopFrom(entry, goal);
    const movers = new Set(loop.flatMap((move) => [this.machine.leader(move), this.machine.follower(move)]));
    // A move stays enabled until it is taken, so a role that is blocked once and never moves is blocked all round.
    const cells =
      goal === 'loop'
        ? this.machine.roles.filter((role) => movers.has(role))
        : this.layer.observed.filter((role) => !movers.has(role) && this.isBlocked(entry.vertex, role));
    return { state: this.layer.first + entry.vertex, loop, cells };
  }

  private findBlock(): Witness | undefined {
    for (let vertex = 0; vertex < this.graph.size; vertex++) {
      const roles = this.layer.observed.filter((role) => this.isBlocked(vertex, role));
      if (roles.length > 0) return { state: this.layer.first + vertex, loop: [], cells: roles };
    }
    return undefined;
  }

  private findLoop(): Entry | undefined {
    let vertex = Infinity;
    for (let component = 0; component < this.all.count; component++) {
      const first = firstOf(this.all, component);
      if (first < vertex && this.markMovers(this.all, component, NONE)) vertex = first;
    }
    return vertex === Infinity ? undefined : { vertex, starved: NONE };
  }

  private findStarvation(goal: Goal): Entry | undefined {
    const fair = goal === 'fair-starvation';
    let best: Entry | undefined;
    for (let component = 0; component < this.all.count; component++) {
      if (best && firstOf(this.all, component) > best.vertex) continue;
      if (!this.markMovers(this.all, component, NONE)) continue;
      const member = this.all.members[this.all.bounds[component]];
      for (const starved of this.layer.observed.filter((role) => this.movesOrMay(member, role))) {
        const parts = this.partsWithout(component, starved, goal);
        for (let part = 0; parts && part < parts.count; part++) {
          const vertex = firstOf(parts, part);
          if (best && vertex >= best.vertex) continue;
          if (this.markMovers(parts, part, starved) && (!fair || this.isFair(vertex))) best = { vertex, starved };
        }
      }
    }
    return best;
  }

  /** A role that does not move in the component last marked has one place in it, so one state tells if it is done. */
  private movesOrMay(vertex: number, role: number): boolean {
    return this.layer.monitor !== undefined || this.moved[role] === this.stamp || this.kindAt(vertex, role) >= WATCHING;
  }

  /** Splits a component by dropping a role's moves, and the states where that role cannot be starving. */
  private partsWithout(component: number, role: number, goal: Goal): Components | undefined {
    const { members, bounds } = this.all;
    let length = 0;
    this.layer.guard.work(bounds[component + 1] - bounds[component]);
    for (let index = bounds[component]; index < bounds[component + 1]; index++) {
      const vertex = members[index];
      if (this.mayStarve(vertex, role, goal)) this.vertices[length++] = vertex;
    }
    if (length === 0) return undefined;
    this.finder ??= new ComponentFinder(this.graph, this.layer.guard);
    return this.finder.find(this.vertices, length, (move) => role !== NONE && this.waiting.involves(move, role));
  }

  /** Marks the roles that move inside a component, leaving out the moves of `without`. False if there are none. */
  private markMovers(components: Components, component: number, without: number): boolean {
    const { machine, graph } = this;
    const starts = graph.starts.items;
    let cyclic = false;
    this.stamp++;
    for (let index = components.bounds[component]; index < components.bounds[component + 1]; index++) {
      const vertex = components.members[index];
      for (let edge = starts[vertex]; edge < starts[vertex + 1]; edge++) {
        if (!this.isInner(edge, components, component, without)) continue;
        const move = graph.steps.items[edge];
        this.moved[machine.leader(move)] = this.moved[machine.follower(move)] = this.stamp;
        cyclic = true;
      }
    }
    return cyclic;
  }

  private isInner(edge: number, components: Components, component: number, without: number): boolean {
    const target = this.graph.targets.items[edge];
    return (
      this.graph.has(target) &&
      components.of[target] === component &&
      (without === NONE || !this.waiting.involves(this.graph.steps.items[edge], without))
    );
  }

  /**
   * A move stays enabled until its pair moves. So a pair that a component neglects is enabled in all of its states, and
   * it is enough to ask at one of them whether everyone who can move does.
   */
  private isFair(vertex: number): boolean {
    return this.leadersAt(vertex).every((role) => this.moved[role] === this.stamp);
  }

  /** A short cycle. By the argument above it is fair once everyone who can move at its first state has moved. */
  private loopFrom({ vertex: start, starved }: Entry, goal: Goal): StepCode[] {
    const { machine, graph } = this;
    const parts = this.partsWithout(this.all.of[start], starved, goal) as Components;
    const owed = new Set(goal === 'fair-starvation' ? this.leadersAt(start) : []);
    const loop: StepCode[] = [];
    let vertex = start;
    do {
      const wanted = (edge: number): boolean =>
        owed.size > 0 ? owed.has(machine.leader(graph.steps.items[edge])) : graph.targets.items[edge] === start;
      for (const edge of this.shortestPath(
        vertex,
        (edge) => this.isInner(edge, parts, parts.of[start], starved),
        wanted,
      )) {
        loop.push(graph.steps.items[edge]);
        owed.delete(machine.leader(graph.steps.items[edge]));
        vertex = graph.targets.items[edge];
      }
    } while (owed.size > 0 || vertex !== start);
    return loop;
  }

  /** The edges of a shortest path whose last edge is `wanted`. */
  private shortestPath(from: number, allowed: (edge: number) => boolean, wanted: (edge: number) => boolean): number[] {
    const { graph, vertices: queue } = this;
    const { guard } = this.layer;
    return guard.scoped(() => {
      // For each vertex reached: the edge to it plus one, and that edge's source.
      const reached = guard.allocate(2 * graph.size);
      queue[0] = from;
      for (let head = 0, tail = 1; head < tail; head++) {
        guard.work(1);
        const vertex = queue[head];
        for (let edge = graph.starts.items[vertex]; edge < graph.starts.items[vertex + 1]; edge++) {
          if (!allowed(edge)) continue;
          if (wanted(edge)) {
            const path = [edge];
            for (let at = vertex; at !== from; at = reached[2 * at + 1]) path.push(reached[2 * at] - 1);
            return path.reverse();
          }
          const target = graph.targets.items[edge];
          if (target === from || reached[2 * target] !== 0) continue;
          reached[2 * target] = edge + 1;
          reached[2 * target + 1] = vertex;
          queue[tail++] = target;
        }
      }
      throw new Error('A strongly connected component has no path to one of its edges.');
    });
  }

  private findDoom(): Witness | undefined {
    const { graph, all } = this;
    const { guard, observed, first } = this.layer;
    const hopeful = guard.allocate(all.count);
    let best = graph.size;
    let roles: number[] = [];
    for (const role of observed) {
      for (let component = 0; component < all.count; component++) {
        hopeful[component] = 0;
        for (let index = all.bounds[component]; index < all.bounds[component + 1] && !hopeful[component]; index++) {
          const vertex = all.members[index];
          guard.work(1);
          for (let edge = graph.starts.items[vertex]; edge < graph.starts.items[vertex + 1]; edge++) {
            const target = graph.targets.items[edge];
            if (!graph.has(target) || hopeful[all.of[target]] || this.machine.involves(graph.steps.items[edge], role)) {
              hopeful[component] = 1;
            }
          }
        }
        const vertex = hopeful[component] ? Infinity : firstOf(all, component);
        if (vertex > best || !this.waits(vertex, role)) continue;
        if (vertex < best) roles = [];
        roles.push(role);
        best = vertex;
      }
    }
    return roles.length > 0 ? { state: first + best, loop: [], cells: roles } : undefined;
  }

  private mayStarve(vertex: number, role: number, goal: Goal): boolean {
    if (goal === 'loop') return true;
    if (goal === 'neglect') return this.kindAt(vertex, role) >= WATCHING;
    return this.isBlocked(vertex, role);
  }

  /** Fairness does not bring a rule's event about, as it does a role's move: another label may be chosen each time. */
  private isBlocked(vertex: number, role: number): boolean {
    return this.waits(vertex, role) && (this.layer.monitor !== undefined || !this.canMove(vertex, role));
  }

  private waits(vertex: number, role: number): boolean {
    return this.kindAt(vertex, role) >= RECEIVING;
  }

  private kindAt(vertex: number, role: number): number {
    return this.waiting.kindOf(role, this.layer.store.placeOf(this.layer.first + vertex, role));
  }

  private canMove(vertex: number, role: number): boolean {
    const { starts, steps } = this.graph;
    for (let edge = starts.items[vertex]; edge < starts.items[vertex + 1]; edge++) {
      if (!isCrash(steps.items[edge]) && this.machine.involves(steps.items[edge], role)) return true;
    }
    return false;
  }

  private leadersAt(vertex: number): number[] {
    const { starts, steps } = this.graph;
    return Array.from(steps.items.subarray(starts.items[vertex], starts.items[vertex + 1]), (move) =>
      this.machine.leader(move),
    );
  }
}

function firstOf({ members, bounds }: Components, component: number): number {
  let first = members[bounds[component]];
  for (let index = bounds[component] + 1; index < bounds[component + 1]; index++)
    first = Math.min(first, members[index]);
  return first;
}
