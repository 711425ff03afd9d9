import type { Protocol } from '../model/protocol.js';
import type { NodeId, TypeGraph, TypeNode } from '../model/types.js';

/** Up to this many messages read better written again than called by name. */
const SHORT_ENDING = 4;

/** Makes the copies of a type one node, so that it is written once. mpstk's files and projections are full of copies. */
export function shareRepeats(protocol: Protocol): Protocol {
  const { nodes } = protocol;
  const classOf = equalTypes(nodes);
  const classes = groupBy(nodes.keys(), (id) => classOf[id]);
  const original = classOf.map((each, id) => classes.get(each)?.[0] ?? id);
  const shared = original.map((first, id) => (isShortEnding(nodes, id) ? id : first));
  const redirected = nodes.map((node): TypeNode => {
    if (node.kind === 'end') return node;
    const branches = node.branches.map(({ label, payloads, next }) => ({
      label,
      payloads: payloads.map((each) => (each.kind === 'endpoint' ? { ...each, node: original[each.node] } : each)),
      next: shared[next],
    }));
    return { ...node, branches };
  });
  return {
    ...protocol,
    nodes: redirected,
    roles: protocol.roles.map((role) => ({ ...role, start: shared[role.start] })),
  };
}

function isShortEnding(graph: TypeGraph, start: NodeId): boolean {
  const met = [start];
  for (const id of met) {
    const node = graph[id];
    if (node.kind === 'end') continue;
    if (met.length - 1 + node.branches.length > SHORT_ENDING) return false;
    met.push(...node.branches.map((branch) => branch.next));
  }
  return true;
}

/**
 * Numbers the nodes so that two get the same number exactly if they unfold to the same type. Classes are split until
 * their members agree. The largest part keeps its number, so that a node is renumbered at most log n times.
 */
export function equalTypes(graph: TypeGraph): number[] {
  const classOf = graph.map(() => 0);
  const members = [new Set(graph.keys())];
  const users = graph.map((): NodeId[] => []);
  graph.forEach((node, id) => mentionedBy(node).forEach((mentioned) => users[mentioned].push(id)));
  for (let changed = new Set(graph.keys()); changed.size > 0;) {
    const splits = [...groupBy(changed, (id) => classOf[id])].map(
      ([each, ids]) => [each, [...groupBy(ids, (id) => signature(graph[id], classOf)).values()]] as const,
    );
    changed = new Set();
    for (const [each, groups] of splits) {
      for (const id of groups.flat()) members[each].delete(id);
      const [largest, ...others] = [members[each], ...groups.map((ids) => new Set(ids))].sort(
        (a, b) => b.size - a.size,
      );
      members[each] = largest;
      for (const part of others.filter(({ size }) => size > 0)) {
        const fresh = members.push(part) - 1;
        for (const id of part) {
          classOf[id] = fresh;
          for (const user of users[id]) changed.add(user);
        }
      }
    }
  }
  return classOf;
}

function mentionedBy(node: TypeNode): NodeId[] {
  if (node.kind === 'end') return [];
  return node.branches.flatMap(({ payloads, next }) => [
    next,
    ...payloads.flatMap((each) => ('node' in each ? each.node : [])),
  ]);
}

function signature(node: TypeNode, classOf: readonly number[]): string {
  if (node.kind === 'end') return '';
  const branches = node.branches.map(({ label, payloads, next }) =>
    JSON.stringify([
      label,
      classOf[next],
      payloads.map((each) => ('node' in each ? classOf[each.node] : [each.kind, each.name])),
    ]),
  );
  return JSON.stringify([node.kind, 'peer' in node && node.peer]) + branches.sort().join();
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
