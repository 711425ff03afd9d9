/** An index into a {@link TypeGraph}. */
export type NodeId = number;

export type BasicType = 'int' | 'real' | 'bool' | 'string' | 'unit';

export type Payload =
  | { readonly kind: 'basic'; readonly name: BasicType }
  | { readonly kind: 'opaque'; readonly name: string }
  | { readonly kind: 'endpoint'; readonly node: NodeId };

/** The label that detects a crash. It is never sent and has no payload. */
export const CRASH = 'crash';

export interface Branch {
  readonly label: string;
  /** Empty for a message that carries nothing. */
  readonly payloads: readonly Payload[];
  readonly next: NodeId;
}

/** A send or a receive: one peer, and at least one branch, with distinct labels. */
export interface ActionNode {
  readonly kind: 'send' | 'receive';
  /** A role's name. A peer that is not among the protocol's roles never answers. */
  readonly peer: string;
  readonly branches: readonly Branch[];
}

/**
 * A send to one of two or more peers. The role first picks the peer, alone. Each branch has a peer's name as its label,
 * no payloads, and leads to an ordinary send to that peer.
 */
export interface ChooseNode {
  readonly kind: 'choose';
  readonly branches: readonly Branch[];
}

export type TypeNode = { readonly kind: 'end' } | ActionNode | ChooseNode;

/** Local types as one graph: loops are cycles, and continuations are shared. */
export type TypeGraph = readonly TypeNode[];

export function findBranch(node: ActionNode | ChooseNode, label: string): Branch | undefined {
  return node.branches.find((branch) => branch.label === label);
}

/** The ordinary sends that a node stands for, by peer: itself, those that it chooses among, or none. */
export function sendsAt(graph: TypeGraph, id: NodeId): Map<string, NodeId> {
  const node = graph[id];
  if (node.kind === 'choose') return new Map(node.branches.map(({ label, next }) => [label, next]));
  return new Map(node.kind === 'send' ? [[node.peer, id]] : []);
}

/** A watcher waits for nothing but its peer's crash, so it may rest for ever. */
export function isWatcher(node: TypeNode): boolean {
  return node.kind === 'receive' && node.branches.length === 1 && node.branches[0].label === CRASH;
}

export function isWaiting(node: TypeNode): boolean {
  return node.kind !== 'end' && !isWatcher(node);
}

/** The nodes reachable from `starts`, breadth first. With `throughPayloads`, endpoint payloads count as edges. */
export function reachableNodes(graph: TypeGraph, starts: readonly NodeId[], throughPayloads = false): NodeId[] {
  const found = new Set(starts);
  for (const id of found) {
    const node = graph[id];
    if (node.kind === 'end') continue;
    for (const branch of node.branches) {
      found.add(branch.next);
      if (!throughPayloads) continue;
      for (const payload of branch.payloads) if (payload.kind === 'endpoint') found.add(payload.node);
    }
  }
  return [...found];
}
