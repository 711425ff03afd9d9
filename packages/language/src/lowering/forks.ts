import type { Flow, PointId } from './flow.js';
import type { Succession } from './statement-flow.js';

/**
 * In a global protocol, the roles that take no part in a loop that no path gets past go on to what follows it. This
 * turns the start of each such loop into a fork.
 */
export function addForks(flow: Flow, start: PointId, successions: readonly Succession[]): void {
  const reached = flow.reachable([start]);
  let waiting = successions.filter(({ entry }) => !reached.has(entry));
  for (;;) {
    const loops = waiting
      .filter(({ beforeEntry }) => reached.has(beforeEntry))
      .map((succession) => ({ succession, points: flow.reachable([succession.beforeEntry]) }));
    if (loops.length === 0) return;
    // The innermost first: the roles after it are among those of any loop round it.
    const { succession, points } = loops.reduce((a, b) => (b.points.size < a.points.size ? b : a));
    const { beforeEntry, entry, exit, before } = succession;
    const looping = rolesAt(flow, points);
    const following = flow.reachable([entry], (id) => id === exit);
    following.delete(exit);
    const others = [...rolesAt(flow, following)];
    if (flow.hasCycle(points) && others.length > 0 && !others.some((role) => looping.has(role))) {
      const loop = flow.add(flow.points[beforeEntry]);
      flow.points[beforeEntry] = { kind: 'fork', looping: [...looping], loop, after: entry, origin: before.origin };
      for (const point of flow.reachable([entry], (id) => reached.has(id))) reached.add(point);
    }
    waiting = waiting.filter((other) => other !== succession && !reached.has(other.entry));
  }
}

function rolesAt({ points }: Flow, ids: Iterable<PointId>): Set<string> {
  const roles = new Set<string>();
  for (const id of ids) {
    const point = points[id];
    if (point.kind === 'message' && !point.invalid) roles.add(point.from).add(point.to);
  }
  return roles;
}
