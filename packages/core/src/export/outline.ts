import type { ActionNode, NodeId } from '../model/types.js';

type Graph = readonly ({ readonly kind: 'end' } | ActionNode)[];

/** A statement that starts at `node`. A jump goes there: by falling out of its block, `continue`, `do` or `end`. */
export type Statement =
  | { readonly kind: 'message' | 'jump'; readonly node: NodeId }
  | (Nested & { readonly kind: 'choice'; readonly branches: readonly (readonly Statement[])[] })
  | (Nested & { readonly kind: 'rec'; readonly body: readonly Statement[] });

interface Nested {
  readonly node: NodeId;
  readonly depth: number;
  /** The jumps that could fall out of the closing brace: how many go to each node. */
  readonly exits: ReadonlyMap<NodeId, number>;
}

/** Local types as nested statements, with each node written exactly once. */
export interface Outline {
  /** The statements of each entry, and of each node that needs a block of its own. */
  readonly blocks: ReadonlyMap<NodeId, readonly Statement[]>;
  /** The blocks that are called recursively, because their loop does not fit inside one `rec`. */
  readonly recursive: ReadonlySet<NodeId>;
}

/** Statements, last first, so that putting one in front costs nothing. */
interface Sequence {
  readonly reversed: Statement[];
  depth: number;
}

/** A branch this deep is written after its choice rather than inside it, if the other branches allow. */
const FLATTEN_DEPTH = 3;
/** Anything this deep becomes a named block. */
const MAX_DEPTH = 10;

export function outline(graph: Graph, entries: readonly NodeId[]): Outline {
  return new Outliner(graph).outline(entries);
}

/**
 * Works from the leaves up. A finished node waits in `unplaced` until a statement that holds every edge to it takes it
 * in; whatever is still waiting at the end is shared too widely for that, and becomes a block.
 */
class Outliner {
  private readonly forwardEdges = new Map<NodeId, number>();
  private readonly backEdges = new Map<NodeId, number>();
  private readonly unplaced = new Map<NodeId, Sequence>();
  private readonly recursive = new Set<NodeId>();

  constructor(private readonly graph: Graph) {}

  outline(entries: readonly NodeId[]): Outline {
    for (const [id, node] of this.postorder(entries)) {
      const sequence = node.branches.length === 1 ? this.message(id, node) : this.choice(id, node);
      if (this.backEdges.has(id) && !this.closeLoop(id, sequence)) this.recursive.add(id);
      this.unplaced.set(id, sequence);
    }
    const blocks = new Map([...this.unplaced].map(([id, sequence]) => [id, sequence.reversed.toReversed()]));
    return { blocks, recursive: this.recursive };
  }

  /** Counts the edges to each node on the way. Being an entry counts as an edge that no statement holds. */
  private postorder(entries: readonly NodeId[]): [NodeId, ActionNode][] {
    const order: [NodeId, ActionNode][] = [];
    const path: { id: NodeId; node: ActionNode; taken: number }[] = [];
    const onPath = new Set<NodeId>();
    const enter = (id: NodeId): void => {
      const node = this.graph[id];
      if (node.kind === 'end') return;
      const isNew = !this.forwardEdges.has(id);
      add(onPath.has(id) ? this.backEdges : this.forwardEdges, id, 1);
      if (!isNew) return;
      onPath.add(id);
      path.push({ id, node, taken: 0 });
    };
    for (const entry of entries) {
      enter(entry);
      for (let top = path.at(-1); top; top = path.at(-1)) {
        if (top.taken < top.node.branches.length) {
          enter(top.node.branches[top.taken++].next);
        } else {
          path.pop();
          onPath.delete(top.id);
          order.push([top.id, top.node]);
        }
      }
    }
    return order;
  }

  private message(id: NodeId, node: ActionNode): Sequence {
    return prepend({ kind: 'message', node: id }, this.continuation(node.branches[0].next));
  }

  private choice(id: NodeId, node: ActionNode): Sequence {
    const branches = node.branches.map((branch) => this.continuation(branch.next));
    const after = this.takeJoin(branches) ?? this.takeMainBranch(node, branches) ?? { reversed: [], depth: 0 };
    const depth = 1 + deepest(branches);
    const inOrder = branches.map((branch) => branch.reversed.toReversed());
    return prepend({ kind: 'choice', node: id, branches: inOrder, depth, exits: exitsOf(branches) }, after);
  }

  /** What follows an edge: its target's statements if no other edge leads there, else a jump. */
  private continuation(target: NodeId): Sequence {
    const fits = (this.unplaced.get(target)?.depth ?? 0) < MAX_DEPTH;
    return (fits ? this.take(target, 1) : undefined) ?? jumpTo(target);
  }

  private take(target: NodeId, edgesHeld: number): Sequence | undefined {
    if (this.forwardEdges.get(target) !== edgesHeld || this.recursive.has(target)) return undefined;
    const sequence = this.unplaced.get(target);
    this.unplaced.delete(target);
    return sequence;
  }

  /** The statements where branches meet again, if every way there falls out of these branches. */
  private takeJoin(branches: readonly Sequence[]): Sequence | undefined {
    const mostUsedFirst = [...exitsOf(branches)].sort(([, a], [, b]) => b - a);
    for (const [target, edges] of mostUsedFirst) {
      const join = edges > 1 && this.take(target, edges);
      if (join) return join;
    }
    return undefined;
  }

  /** Moves the one deep branch out of `branches`, as a programmer would return early from the others. */
  private takeMainBranch(node: ActionNode, branches: Sequence[]): Sequence | undefined {
    const depth = deepest(branches);
    const index = branches.findIndex((branch) => branch.depth === depth);
    const others = branches.toSpliced(index, 1);
    const othersCarryOn = [...exitsOf(others).keys()].some((target) => this.unplaced.has(target));
    if (depth < FLATTEN_DEPTH || deepest(others) === depth || othersCarryOn) return undefined;
    return branches.splice(index, 1, jumpTo(node.branches[index].next))[0];
  }

  /** Wraps the shortest run of statements that holds every jump back to `head` in a `rec`, if there is one. */
  private closeLoop(head: NodeId, sequence: Sequence): boolean {
    const { reversed } = sequence;
    let missing = this.backEdges.get(head) ?? 0;
    let last = reversed.length;
    while (missing > 0 && last > 0) missing -= countJumps([reversed[--last]], head);
    if (missing > 0) return false;
    const body = reversed.splice(last).reverse();
    const depth = 1 + body.reduce((most, statement) => Math.max(most, depthOf(statement)), 0);
    prepend({ kind: 'rec', node: head, body, depth, exits: exitsOfStatement(body[body.length - 1]) }, sequence);
    return true;
  }
}

function jumpTo(node: NodeId): Sequence {
  return { reversed: [{ kind: 'jump', node }], depth: 0 };
}

function prepend(statement: Statement, sequence: Sequence): Sequence {
  sequence.reversed.push(statement);
  sequence.depth = Math.max(sequence.depth, depthOf(statement));
  return sequence;
}

function depthOf(statement: Statement): number {
  return 'depth' in statement ? statement.depth : 0;
}

function deepest(sequences: readonly Sequence[]): number {
  return sequences.reduce((most, sequence) => Math.max(most, sequence.depth), 0);
}

function exitsOfStatement(statement: Statement): ReadonlyMap<NodeId, number> {
  return 'exits' in statement ? statement.exits : new Map([[statement.node, 1]]);
}

function exitsOf(sequences: readonly Sequence[]): Map<NodeId, number> {
  const exits = new Map<NodeId, number>();
  for (const { reversed } of sequences) {
    for (const [target, edges] of exitsOfStatement(reversed[0])) add(exits, target, edges);
  }
  return exits;
}

function countJumps(statements: readonly Statement[], target: NodeId): number {
  let count = 0;
  for (const statement of statements) {
    if (statement.kind === 'jump' && statement.node === target) count++;
    if (statement.kind === 'rec') count += countJumps(statement.body, target);
    if (statement.kind === 'choice') for (const branch of statement.branches) count += countJumps(branch, target);
  }
  return count;
}

function add(counts: Map<NodeId, number>, key: NodeId, amount: number): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}
