import type { NodeId, TypeGraph } from '../../model/types.js';
import { messagesAt } from '../messages.js';
import { depthFirst, entryOf } from '../../model/collections.js';

/** Past this nesting, the largest branch is written after its statement even if no other branch leads there. */
const FLATTEN_DEPTH = 6;

/** A node that is written after a statement, so that paths get there by leaving the statement's blocks. */
export interface Join {
  readonly node: NodeId;
  /** How many nodes a path has to copy if it cannot get there that way. */
  readonly weight: number;
  reached: boolean;
}

/**
 * Decides what to write after a choice or a loop. A process can only jump to an enclosing loop or to a type that has a
 * name, so a node that is shared in any other way has to be copied. Of two such nodes, the lighter one is.
 */
export class Layout {
  private readonly loopEnds = new Map<NodeId, NodeId[]>();
  private readonly predecessors = new Map<NodeId, NodeId[]>();
  /** Positions in a reverse postorder: only the edges that close loops go backwards. */
  private readonly order: ReadonlyMap<NodeId, number>;
  /** The dominator tree: every way to a child passes through its parent. */
  private readonly children = new Map<NodeId, NodeId[]>();
  private readonly sizes = new Map<NodeId, number>();

  constructor(
    private readonly graph: TypeGraph,
    start: NodeId,
    /** Whether a jump to the node needs none of its statements. */
    private readonly isJumpedTo: (node: NodeId) => boolean,
  ) {
    const { postorder, backEdges } = depthFirst([start], (node) => this.successors(node));
    for (const [from, head] of backEdges) entryOf(this.loopEnds, head, () => []).push(from);
    this.order = new Map(postorder.toReversed().map((node, index) => [node, index]));
    const parents = new Map<NodeId, NodeId>();
    for (const node of this.order.keys()) {
      for (const next of this.successors(node).filter((other) => this.position(other) > this.position(node))) {
        entryOf(this.predecessors, next, () => []).push(node);
        parents.set(next, this.commonAncestor(parents.get(next) ?? node, node, parents));
      }
    }
    for (const [node, parent] of parents) entryOf(this.children, parent, () => []).push(node);
    for (const node of postorder)
      this.sizes.set(
        node,
        (this.children.get(node) ?? []).reduce((sum, child) => sum + this.size(child), 1),
      );
  }

  isLoop(node: NodeId): boolean {
    return this.loopEnds.has(node);
  }

  afterChoice(node: NodeId, outer: Join | undefined, depth: number): Join | undefined {
    const children = this.children.get(node) ?? [];
    const isShared = (child: NodeId): boolean => (this.predecessors.get(child)?.length ?? 0) > 1;
    return this.heaviest(node, depth < FLATTEN_DEPTH ? children.filter(isShared) : children, outer);
  }

  afterLoop(head: NodeId, outer: Join | undefined): Join | undefined {
    const body = new Set([head, ...(this.loopEnds.get(head) ?? [])]);
    for (const node of body) {
      // An inner loop lies in the body too, though only the edge that closes it leads on from its last nodes.
      for (const earlier of [...(this.predecessors.get(node) ?? []), ...(this.loopEnds.get(node) ?? [])])
        if (this.position(earlier) > this.position(head)) body.add(earlier);
    }
    const exits = [...body].flatMap((node) => this.children.get(node) ?? []).filter((node) => !body.has(node));
    return this.heaviest(head, exits, outer);
  }

  private heaviest(from: NodeId, candidates: readonly NodeId[], outer: Join | undefined): Join | undefined {
    const [node] = candidates
      .filter((candidate) => candidate !== outer?.node)
      .sort((a, b) => this.size(b) - this.size(a));
    if (node === undefined) return undefined;
    // A path that skips the new join could no longer fall through to the outer one.
    if (outer && outer.weight >= this.size(node) && this.reaches(from, outer.node, node)) return undefined;
    return { node, weight: this.size(node) + (outer?.weight ?? 0), reached: false };
  }

  private reaches(from: NodeId, target: NodeId, avoided: NodeId): boolean {
    const found = new Set([from]);
    for (const node of found) {
      for (const next of this.successors(node, true)) {
        if (next === target) return true;
        if (next !== avoided && !this.isLeaf(next) && this.position(next) > this.position(node)) found.add(next);
      }
    }
    return false;
  }

  private commonAncestor(a: NodeId, b: NodeId, parents: ReadonlyMap<NodeId, NodeId>): NodeId {
    while (a !== b) [a, b] = this.position(a) > this.position(b) ? [parents.get(a) ?? b, b] : [a, parents.get(b) ?? a];
    return a;
  }

  private successors(id: NodeId, withLeaves = false): NodeId[] {
    return messagesAt(this.graph, id)
      .map(({ branch }) => branch.next)
      .filter((next) => withLeaves || !this.isLeaf(next));
  }

  private isLeaf(node: NodeId): boolean {
    return this.graph[node].kind === 'end' || this.isJumpedTo(node);
  }

  private position(node: NodeId): number {
    return this.order.get(node) ?? 0;
  }

  private size(node: NodeId): number {
    return this.sizes.get(node) ?? 0;
  }
}
