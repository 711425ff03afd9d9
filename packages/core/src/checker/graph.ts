import type { Guard } from './guard.js';
import { IntList } from './int-list.js';
import { NONE, type StepCode } from './machine.js';

/** Edges labelled with steps, added vertex by vertex. An edge to a vertex that was never closed leads out of the graph. */
export class Graph {
  /** The edges of vertex v are those from `starts[v]` up to `starts[v + 1]`. */
  readonly starts: IntList;
  readonly targets: IntList;
  readonly steps: IntList;

  constructor(guard: Guard) {
    this.starts = new IntList(guard);
    this.targets = new IntList(guard);
    this.steps = new IntList(guard);
    this.starts.push(0);
  }

  get size(): number {
    return this.starts.length - 1;
  }

  has(vertex: number): boolean {
    return vertex >= 0 && vertex < this.size;
  }

  addEdge(target: number, step: StepCode): void {
    this.targets.push(target);
    this.steps.push(step);
  }

  copyEdges(from: Graph, vertex: number): void {
    for (let edge = from.starts.items[vertex]; edge < from.starts.items[vertex + 1]; edge++) {
      this.addEdge(from.targets.items[edge], from.steps.items[edge]);
    }
  }

  /** Makes a vertex of the edges added since the last one, and counts them. */
  closeVertex(): number {
    this.starts.push(this.targets.length);
    return this.targets.length - this.starts.items[this.size - 1];
  }

  clear(): void {
    this.starts.length = 1;
    this.targets.length = this.steps.length = 0;
  }
}

/** Strongly connected components, each after all those that it leads to. */
export interface Components {
  /** The vertices, component by component. */
  readonly members: Int32Array;
  /** Where each component starts in `members`, and where the last one ends. */
  readonly bounds: Int32Array;
  /** Each vertex's component, or {@link NONE} if it was left out. */
  readonly of: Int32Array;
  count: number;
}

const UNSEEN = -2;

/** Tarjan's algorithm on parts of one graph. Each call overwrites the result of the last. */
export class ComponentFinder implements Components {
  readonly members: Int32Array;
  readonly bounds: Int32Array;
  readonly of: Int32Array;
  count = 0;
  /** For a vertex on the stack, the lowest stack position that it reaches; else UNSEEN, or NONE if done or left out. */
  private readonly low: Int32Array;
  private readonly stack: Int32Array;
  /** The depth-first path: each vertex's stack position, and its next edge. */
  private readonly path: Int32Array;
  private readonly cursors: Int32Array;

  constructor(
    private readonly graph: Graph,
    private readonly guard: Guard,
  ) {
    const length = graph.size + 1;
    const memory = guard.allocate(7 * length);
    const part = (index: number): Int32Array => memory.subarray(index * length, (index + 1) * length);
    this.members = part(0);
    this.bounds = part(1);
    this.of = part(2).fill(NONE);
    this.low = part(3).fill(NONE);
    this.stack = part(4);
    this.path = part(5);
    this.cursors = part(6);
  }

  /** The components among the first `length` of `vertices`. Steps that `skip` accepts are no edges. */
  find(vertices: Int32Array, length: number, skip?: (step: StepCode) => boolean): Components {
    for (let index = 0; index < this.bounds[this.count]; index++) this.of[this.members[index]] = NONE;
    this.count = 0;
    for (let index = 0; index < length; index++) this.low[vertices[index]] = UNSEEN;
    for (let index = 0; index < length; index++) {
      if (this.low[vertices[index]] === UNSEEN) this.visit(vertices[index], skip);
    }
    return this;
  }

  private visit(root: number, skip?: (step: StepCode) => boolean): void {
    const { low, stack, path, cursors, graph } = this;
    const { size } = graph;
    const starts = graph.starts.items;
    const targets = graph.targets.items;
    const steps = graph.steps.items;
    let height = 1;
    let depth = 0;
    stack[0] = root;
    low[root] = path[0] = 0;
    cursors[0] = starts[root];
    while (depth >= 0) {
      const vertex = stack[path[depth]];
      const end = starts[vertex + 1];
      let edge = cursors[depth];
      for (; edge < end; edge++) {
        const target = targets[edge];
        if (target < 0 || target >= size || low[target] === NONE || skip?.(steps[edge])) continue;
        if (low[target] === UNSEEN) break;
        if (low[target] < low[vertex]) low[vertex] = low[target];
      }
      if (edge < end) {
        // The edge is looked at again on the way back, which hands the child's `low` up.
        cursors[depth++] = edge;
        const child = targets[edge];
        stack[height] = child;
        low[child] = path[depth] = height++;
        cursors[depth] = starts[child];
        continue;
      }
      this.guard.work(1 + end - starts[vertex]);
      if (low[vertex] === path[depth]) {
        this.addComponent(path[depth], height);
        height = path[depth];
      }
      depth--;
    }
  }

  private addComponent(from: number, to: number): void {
    let end = this.bounds[this.count];
    for (let position = from; position < to; position++) {
      const vertex = this.stack[position];
      this.low[vertex] = NONE;
      this.of[vertex] = this.count;
      this.members[end++] = vertex;
    }
    this.bounds[++this.count] = end;
  }
}
