import type { NodeId } from '../model/types.js';
import type { Passage, Viewpoint } from './viewpoint.js';

/** A point that the role may be at just after one of its actions, and the point where it took that action. */
export interface Seed {
  readonly point: NodeId;
  readonly source: NodeId;
}

interface Way {
  readonly seed: Seed;
  readonly point: NodeId;
  /** The label that leads here from the way before. */
  readonly label: string;
  readonly before?: Way;
}

/** A shortest way from the seeds to each point that the role gets to unawares, the nearest first and handlers last. */
export function waysFrom(view: Viewpoint, seeds: readonly Seed[]): Map<NodeId, Way> {
  const ways = new Map<NodeId, Way>();
  for (const seed of seeds) if (!ways.has(seed.point)) ways.set(seed.point, { seed, point: seed.point, label: '' });
  const follow = (before: Way, passages: readonly Passage[]): void => {
    for (const { label, next } of passages)
      if (!ways.has(next)) ways.set(next, { seed: before.seed, point: next, label, before });
  };
  for (const way of ways.values()) follow(way, view.passagesAt(way.point));
  for (const way of ways.values()) follow(way, [...view.passagesAt(way.point), ...view.handlerAt(way.point)]);
  return ways;
}

/**
 * The unseen decision at which the ways to two points part, and the label that each takes there. `history` has the seeds
 * after each of the role's actions, the latest first; it ends with the start, so the ways meet there at the latest.
 */
export function partingOf(
  view: Viewpoint,
  points: readonly NodeId[],
  history: Iterable<readonly Seed[]>,
): { choice: NodeId; labels: [string, string] } {
  for (const seeds of history) {
    const ways = waysFrom(view, seeds);
    const [left, right] = points.map((point) => {
      const path: Way[] = [];
      for (let way = ways.get(point); way; way = way.before) path.push(way);
      return path.reverse();
    });
    const parting = left.findIndex((way, index) => way !== right[index]);
    if (parting > 0) return { choice: left[parting - 1].point, labels: [left[parting].label, right[parting].label] };
    points = [left[0].seed.source, right[0].seed.source];
  }
  throw new Error('Two points of one projection have no common origin.');
}
