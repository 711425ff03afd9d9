import { CRASH, type Branch, type NodeId, type Payload, type TypeNode } from '../model/types.js';
import type { GlobalGraph } from './global-graph.js';
import { partingOf, waysFrom, type Seed } from './parting.js';
import { closures, foldSets, PointSets, pointsOf, type PointSet } from './point-sets.js';
import { Viewpoint, type Duty } from './viewpoint.js';

export interface Projection {
  readonly kind: 'projected';
  /** The role starts at node 0. Each `next` is an index into this list; payloads are passed through as they are. */
  readonly nodes: readonly TypeNode[];
  /** For each node, the points that it stands for. Past a hundred, only those that no earlier node has. */
  readonly points: readonly (readonly NodeId[])[];
}

/** A role would have to do one thing at `points[0]` and another at `points[1]`, and nothing tells it which holds. */
interface Conflict {
  readonly kind: 'not-mergeable';
  readonly points: readonly [NodeId, NodeId];
  /** Set when the two agree on this label but not on its payloads. */
  readonly label?: string;
}

export interface MergeFailure extends Conflict {
  /** The point where the ways to the two part, and the label that each way takes there. */
  readonly choice: NodeId;
  readonly labels: readonly [string, string];
}

export interface ProjectionOptions {
  readonly maxNodes: number;
  readonly samePayloads: (a: readonly Payload[], b: readonly Payload[]) => boolean;
}

/** Where the protocol may be, for all that the role knows. */
interface Knowledge {
  /** Its possible next actions, and perhaps the end, as if there were no handlers. */
  readonly plain: PointSet | undefined;
  /** Its next actions in the handlers that other roles may have entered. */
  readonly handled: PointSet | undefined;
}

interface Outcome extends Knowledge {
  /** A point that has this label. */
  readonly point: NodeId;
  readonly payloads: readonly Payload[];
}

/** The actions at several points, as one. */
interface Merged extends Omit<Duty, 'branches'> {
  readonly point: NodeId;
  readonly outcomes: ReadonlyMap<string, Outcome>;
}

/** Nothing, if there is no action. */
type Merge = Merged | Conflict | undefined;

interface Found {
  readonly actions: PointSet | undefined;
  readonly reachedBy?: { readonly node: Found; readonly label: string };
}

/** Work allowed for each node: few nodes may still stand for very large sets. */
const WORK_PER_NODE = 40;
const LISTED_POINTS = 100;

/** Projects by the subset construction, which is full merging up to unfolding. */
export function project(
  graph: GlobalGraph,
  start: NodeId,
  role: string,
  options: ProjectionOptions,
): Projection | MergeFailure | { readonly kind: 'too-large' } {
  return new Projector(graph, new Viewpoint(graph, role), start, options).run();
}

class Projector {
  private readonly sets = new PointSets();
  private readonly found: Found[] = [];
  private readonly ids = new Map<PointSet | undefined, NodeId>();
  private work = 0;
  private readonly knowledgeAt: (point: NodeId) => Knowledge;
  private readonly merged = foldSets<Merge>(
    (point) => this.mergeOf(point),
    (a, b) => this.combine(a, b),
  );
  private readonly endIn = foldSets<NodeId | undefined>(
    (point) => (this.view.isEnd(point) ? point : undefined),
    (a, b) => a ?? b,
  );
  private readonly receiveFilters = new Map<string | undefined, (set: PointSet) => PointSet | undefined>();

  constructor(
    graph: GlobalGraph,
    private readonly view: Viewpoint,
    private readonly start: NodeId,
    private readonly options: ProjectionOptions,
  ) {
    const { sets } = this;
    const plainly = (point: NodeId): NodeId[] => view.passagesAt(point).map(({ next }) => next);
    const handlers = (point: NodeId): NodeId[] => view.handlerAt(point).map(({ next }) => next);
    const action = (point: NodeId): PointSet | undefined => view.dutyAt(point) && sets.of(point);
    const plain = closures(sets, plainly, (point) => (view.isEnd(point) ? sets.of(point) : action(point)));
    const anyhow = closures(sets, (point) => [...plainly(point), ...handlers(point)], action);
    const handled = closures(sets, plainly, (point) => handlers(point).map(anyhow).at(0));
    const hasHandlers = graph.some((point) => point.kind === 'interaction' && point.handled);
    this.knowledgeAt = (point) => ({ plain: plain(point), handled: hasHandlers ? handled(point) : undefined });
  }

  run(): ReturnType<typeof project> {
    const nodes: TypeNode[] = [];
    const { maxNodes } = this.options;
    const first = this.nodeFor(this.knowledgeAt(this.start));
    if (typeof first !== 'number') return first;
    for (const node of this.found) {
      const merged = this.mergeAll(node.actions) as Merged | undefined;
      const branches: Branch[] = [];
      for (const [label, outcome] of merged?.outcomes ?? []) {
        const next = this.nodeFor(outcome, { node, label });
        if (typeof next !== 'number') return next;
        branches.push({ label, payloads: outcome.payloads, next });
      }
      if (!merged) nodes.push({ kind: 'end' });
      else
        nodes.push(
          merged.kind === 'choose' ? { kind: 'choose', branches } : { kind: merged.kind, peer: merged.peer, branches },
        );
      if (this.found.length > maxNodes || this.work + this.sets.size > maxNodes * WORK_PER_NODE)
        return { kind: 'too-large' };
    }
    return { kind: 'projected', nodes, points: this.listPoints() };
  }

  private nodeFor(knowledge: Knowledge, reachedBy?: Found['reachedBy']): NodeId | MergeFailure {
    const found = { actions: this.actionsOf(knowledge), reachedBy };
    const merged = this.mergeAll(found.actions);
    const conflict = merged?.kind === 'not-mergeable' ? merged : this.conflictWithEnd(knowledge);
    if (conflict) return this.explain(conflict, found);
    if (!this.ids.has(found.actions)) this.ids.set(found.actions, this.found.push(found) - 1);
    return this.ids.get(found.actions) as NodeId;
  }

  /** Of the actions in handlers, those count that the role can wait for along with what it waits for anyway. */
  private actionsOf({ plain, handled }: Knowledge): PointSet | undefined {
    const merged = this.mergeAll(plain);
    if (merged?.kind === 'receive') return this.sets.union(plain, this.receivesIn(handled, merged.peer));
    if (merged) return plain;
    const receives = this.receivesIn(handled, undefined);
    const watch = this.mergeAll(receives);
    return watch?.kind === 'receive' && watch.outcomes.size === 1 && watch.outcomes.has(CRASH) ? receives : undefined;
  }

  /** Only a watcher can also stand for the end: it is content if nothing ever happens. */
  private conflictWithEnd({ plain }: Knowledge): Conflict | undefined {
    const end = plain && this.endIn(plain);
    const merged = this.mergeAll(plain) as Merged | undefined;
    if (end === undefined || !merged) return undefined;
    const other = [...merged.outcomes].find(([label]) => label !== CRASH || merged.kind === 'choose');
    return other && { kind: 'not-mergeable', points: [other[1].point, end] };
  }

  private receivesIn(set: PointSet | undefined, peer: string | undefined): PointSet | undefined {
    if (!set) return undefined;
    const filter =
      this.receiveFilters.get(peer) ??
      foldSets<PointSet | undefined>(
        (point) => {
          const duty = this.view.dutyAt(point);
          return duty?.kind === 'receive' && duty.peer === (peer ?? duty.peer) ? this.sets.of(point) : undefined;
        },
        (a, b) => this.sets.union(a, b),
      );
    this.receiveFilters.set(peer, filter);
    return filter(set);
  }

  private mergeAll(set: PointSet | undefined): Merge {
    return set && this.merged(set);
  }

  private mergeOf(point: NodeId): Merge {
    const duty = this.view.dutyAt(point);
    if (!duty) return undefined;
    const outcomes = new Map<string, Outcome>();
    for (const { label, payloads, next } of duty.branches)
      outcomes.set(label, { point, payloads, ...this.knowledgeAt(next) });
    return { kind: duty.kind, peer: duty.peer, point, outcomes };
  }

  private combine(a: Merge, b: Merge): Merge {
    if (!a || b?.kind === 'not-mergeable') return b;
    if (!b || a.kind === 'not-mergeable') return a;
    const sameLabels = (): boolean =>
      a.outcomes.size === b.outcomes.size && [...a.outcomes.keys()].every((label) => b.outcomes.has(label));
    if (a.kind !== b.kind || a.peer !== b.peer || (a.kind !== 'receive' && !sameLabels()))
      return { kind: 'not-mergeable', points: [a.point, b.point] };
    const outcomes = new Map(a.outcomes);
    for (const [label, other] of b.outcomes) {
      const own = outcomes.get(label);
      if (own && !this.options.samePayloads(own.payloads, other.payloads))
        return { kind: 'not-mergeable', points: [own.point, other.point], label };
      const plain = this.sets.union(own?.plain, other.plain);
      outcomes.set(label, own ? { ...own, plain, handled: this.sets.union(own.handled, other.handled) } : other);
    }
    this.work += outcomes.size;
    return { ...a, outcomes };
  }

  private explain(conflict: Conflict, found: Found): MergeFailure {
    const history = this.historyOf(found);
    // Of several conflicts, the one between the nearest points reads best.
    const actions = new Set(pointsOf(found.actions));
    let nearest: Merge;
    for (const point of waysFrom(this.view, history.next().value ?? []).keys())
      if (actions.has(point) && nearest?.kind !== 'not-mergeable') nearest = this.combine(nearest, this.mergeOf(point));
    const shown = nearest?.kind === 'not-mergeable' ? nearest : conflict;
    return { ...shown, ...partingOf(this.view, shown.points, this.historyOf(found)) };
  }

  private *historyOf(found: Found): Generator<Seed[], undefined> {
    for (let step = found.reachedBy; step; step = step.node.reachedBy) {
      const taken = step.label;
      yield pointsOf(step.node.actions).flatMap((source) => {
        const branch = this.view.dutyAt(source)?.branches.find(({ label }) => label === taken);
        return branch ? { point: branch.next, source } : [];
      });
    }
    yield [{ point: this.start, source: this.start }];
  }

  private listPoints(): NodeId[][] {
    const listed = new Set<PointSet>();
    return this.found.map(({ actions }) =>
      pointsOf(actions, (part, count) => (listed.has(part) ? count >= LISTED_POINTS : !listed.add(part))).filter(
        (point) => !this.view.isEnd(point),
      ),
    );
  }
}
