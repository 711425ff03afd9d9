import type { NodeId } from '@crashstop/core';
import type { Machine, MachineEdge } from './machine.js';

/**
 * The machine if Graphviz can lay it out quickly, else as much of it as follows `from`. The time that a layout takes
 * grows steeply with how many ranks the edges pass through in all, so `maxSpan` bounds that sum.
 */
export function excerptOf(machine: Machine, from: NodeId, maxSpan: number): Machine {
  const outgoing = edgesBySource(machine.edges);
  if (totalSpan(outgoing, machine.role.start) <= maxSpan) return machine;

  const nearestFirst = new Set([from]);
  for (const node of nearestFirst) for (const { to } of outgoing.get(node) ?? []) nearestFirst.add(to);
  for (let count = Math.min(nearestFirst.size, maxSpan); ; count = Math.floor(count * 0.8)) {
    const expanded = new Set([...nearestFirst].slice(0, count));
    const edges = [...expanded].flatMap((node) => outgoing.get(node) ?? []);
    if (count > 1 && totalSpan(edgesBySource(edges), from) > maxSpan) continue;
    const shown = edges.slice(0, maxSpan);
    const drawn = new Set([from, ...shown.map(({ to }) => to)]);
    const states = machine.states
      .filter(({ node }) => drawn.has(node))
      .map((state) =>
        state.kind === 'end' || expanded.has(state.node) ? state : { ...state, kind: 'elided' as const },
      );
    return { role: machine.role, states, edges: shown };
  }
}

function edgesBySource(edges: readonly MachineEdge[]): Map<NodeId, MachineEdge[]> {
  const outgoing = new Map<NodeId, MachineEdge[]>(edges.map(({ from }) => [from, []]));
  for (const edge of edges) outgoing.get(edge.from)?.push(edge);
  return outgoing;
}

/** Ranks the nodes by their longest path from `root`, edges that close a loop aside, and adds up the edges' lengths. */
function totalSpan(outgoing: ReadonlyMap<NodeId, readonly MachineEdge[]>, root: NodeId): number {
  const postorder: NodeId[] = [];
  const seen = new Set([root]);
  const stack = [{ node: root, next: 0 }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const edge = outgoing.get(top.node)?.[top.next++];
    if (!edge) {
      postorder.push(top.node);
      stack.pop();
    } else if (!seen.has(edge.to)) {
      seen.add(edge.to);
      stack.push({ node: edge.to, next: 0 });
    }
  }

  const ranks = new Map<NodeId, number>();
  const rankOf = (node: NodeId): number => ranks.get(node) ?? 0;
  const settled = new Set<NodeId>();
  for (const node of postorder.reverse()) {
    settled.add(node);
    for (const { to } of outgoing.get(node) ?? []) {
      if (!settled.has(to)) ranks.set(to, Math.max(rankOf(to), rankOf(node) + 1));
    }
  }
  return [...outgoing.values()]
    .flat()
    .reduce((sum, { from, to }) => sum + (Math.abs(rankOf(to) - rankOf(from)) || 1), 0);
}
