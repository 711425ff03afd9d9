import type { NodeId } from '../model/types.js';

/** A set of points as a binary trie; `undefined` is the empty set. A leaf has no `halves`, and its `prefix` is its point. */
export interface PointSet {
  readonly id: number;
  readonly prefix: number;
  /** The bit that tells the halves apart; 0 in a leaf. */
  readonly bit: number;
  readonly halves?: readonly [PointSet, PointSet];
}

const pairKey = (a: PointSet, b: PointSet): number => a.id * 2 ** 26 + b.id;

/**
 * Equal sets are one object, and sets that differ little share most of their parts. So a long row of nearly equal sets,
 * as unseen choices give, costs little more than its length.
 */
export class PointSets {
  private readonly leaves = new Map<NodeId, PointSet>();
  private readonly joins = new Map<number, PointSet>();
  private readonly unions = new Map<number, PointSet>();

  /** A measure of the work done so far. */
  get size(): number {
    return this.leaves.size + this.joins.size + this.unions.size;
  }

  of(point: NodeId): PointSet {
    let leaf = this.leaves.get(point);
    if (!leaf) this.leaves.set(point, (leaf = { id: this.size, prefix: point, bit: 0 }));
    return leaf;
  }

  union(a: PointSet | undefined, b: PointSet | undefined): PointSet | undefined {
    return a && b ? this.merge(a, b) : (a ?? b);
  }

  private merge(a: PointSet, b: PointSet): PointSet {
    if (a === b) return a;
    if (a.bit < b.bit) return this.merge(b, a);
    const key = pairKey(a, b);
    let result = this.unions.get(key);
    if (result) return result;
    if (!a.halves || (b.prefix & -(2 * a.bit)) !== a.prefix)
      result = a.prefix < b.prefix ? this.join(a, b) : this.join(b, a);
    else {
      const [low, high] = a.halves;
      if (b.halves && a.bit === b.bit) result = this.join(this.merge(low, b.halves[0]), this.merge(high, b.halves[1]));
      else result = b.prefix & a.bit ? this.join(low, this.merge(high, b)) : this.join(this.merge(low, b), high);
    }
    this.unions.set(key, result);
    return result;
  }

  private join(low: PointSet, high: PointSet): PointSet {
    const key = pairKey(low, high);
    let set = this.joins.get(key);
    if (set) return set;
    const bit = 1 << (31 - Math.clz32(low.prefix ^ high.prefix));
    set = { id: this.size, prefix: low.prefix & -(2 * bit), bit, halves: [low, high] };
    this.joins.set(key, set);
    return set;
  }
}

/** A function of sets that is worked out once for each part. It recurses once for each bit of a point. */
export function foldSets<T>(ofPoint: (point: NodeId) => T, combine: (low: T, high: T) => T): (set: PointSet) => T {
  const known = new Map<PointSet, T>();
  const fold = (set: PointSet): T => {
    if (!known.has(set))
      known.set(set, set.halves ? combine(fold(set.halves[0]), fold(set.halves[1])) : ofPoint(set.prefix));
    return known.get(set) as T;
  };
  return fold;
}

/** The points of a set in order, leaving out the parts that `skips` accepts. */
export function pointsOf(set: PointSet | undefined, skips?: (part: PointSet, found: number) => boolean): NodeId[] {
  const points: NodeId[] = [];
  const pending = set ? [set] : [];
  for (let part = pending.pop(); part; part = pending.pop()) {
    if (skips?.(part, points.length)) continue;
    if (part.halves) pending.push(part.halves[1], part.halves[0]);
    else points.push(part.prefix);
  }
  return points;
}

/** For a point, the union of `own` over all that `successors` lead to. The points of a cycle share one answer. */
export function closures(
  sets: PointSets,
  successors: (point: NodeId) => readonly NodeId[],
  own: (point: NodeId) => PointSet | undefined,
): (start: NodeId) => PointSet | undefined {
  interface Visit {
    readonly order: number;
    /** The earliest unfinished visit that it leads to; `Infinity` once its cycle is finished. */
    low: number;
    set: PointSet | undefined;
    readonly next: readonly NodeId[];
    followed: number;
  }
  const visits = new Map<NodeId, Visit>();
  // Tarjan's strongly connected components.
  return (start) => {
    const [path, unfinished]: Visit[][] = [[], []];
    const enter = (point: NodeId): void => {
      const visit = { order: visits.size, low: visits.size, set: own(point), next: successors(point), followed: 0 };
      visits.set(point, visit);
      path.push(visit);
      unfinished.push(visit);
    };
    if (!visits.has(start)) enter(start);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      if (visit.followed < visit.next.length) {
        const other = visits.get(visit.next[visit.followed]);
        if (!other) {
          enter(visit.next[visit.followed]);
          continue;
        }
        visit.followed++;
        visit.low = Math.min(visit.low, other.low);
        visit.set = sets.union(visit.set, other.set);
        continue;
      }
      path.pop();
      if (visit.low < visit.order) continue;
      for (let member; member !== visit;) {
        member = unfinished.pop() as Visit;
        member.low = Infinity;
        member.set = visit.set;
      }
    }
    return visits.get(start)?.set;
  };
}
