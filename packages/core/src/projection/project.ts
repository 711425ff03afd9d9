import { CRASH, type Branch, type NodeId, type Payload, type TypeNode } from '../model/types.js';
import type { GlobalGraph, Interaction } from './global-graph.js';

export interface Projection {
  readonly kind: 'projected';
  /** The role starts at node 0. Each `next` is an index into this list; payloads are passed through as they are. */
  readonly nodes: readonly TypeNode[];
  /** For each node, the interactions that it stands for. */
  readonly points: readonly (readonly NodeId[])[];
}

/** A role would have to do one thing at `points[0]` and another at `points[1]`, and nothing tells it which holds. */
export interface MergeFailure {
  readonly kind: 'not-mergeable';
  readonly points: readonly [NodeId, NodeId];
  /** Set when the two agree on this label but not on its payloads. */
  readonly label?: string;
  /** The interaction where the ways to the two points part, and the label that each way takes there. */
  readonly choice: NodeId;
  readonly labels: readonly [string, string];
}

export interface ProjectionOptions {
  readonly maxNodes: number;
  readonly samePayloads: (a: readonly Payload[], b: readonly Payload[]) => boolean;
}

/** The decisions that led somewhere, the latest first. */
interface Trail {
  readonly choice: NodeId;
  readonly label: string;
  readonly earlier: Trail | undefined;
}

interface Position {
  readonly point: NodeId;
  readonly trail: Trail | undefined;
}

/** Where the protocol may be, for all that the role knows: its possible next actions, and perhaps the end. */
interface Knowledge {
  readonly actions: readonly Position[];
  readonly end: Position | undefined;
}

/** Points visited for each node allowed: few nodes may still stand for very large sets. */
const VISITS_PER_NODE = 25;

/** Projects by the subset construction, which is full merging up to unfolding. */
export function project(
  graph: GlobalGraph,
  start: NodeId,
  role: string,
  options: ProjectionOptions,
): Projection | MergeFailure | { readonly kind: 'too-large' } {
  return new Projector(graph, role, options).run(start);
}

class Projector {
  private readonly known: Knowledge[] = [];
  private readonly idsByKey = new Map<string, NodeId>();
  private readonly idsBySeeds = new Map<string, NodeId>();
  private visits = 0;

  constructor(
    private readonly graph: GlobalGraph,
    private readonly role: string,
    private readonly options: ProjectionOptions,
  ) {}

  run(start: NodeId): ReturnType<typeof project> {
    const nodes: TypeNode[] = [];
    this.nodeFor([{ point: start, trail: undefined }]);
    for (const knowledge of this.known) {
      const failure = this.findConflict(knowledge);
      if (failure) return failure;
      nodes.push(this.merge(knowledge));
      const { maxNodes } = this.options;
      if (this.known.length > maxNodes || this.visits > maxNodes * VISITS_PER_NODE) return { kind: 'too-large' };
    }
    return { kind: 'projected', nodes, points: this.known.map(({ actions }) => actions.map(({ point }) => point)) };
  }

  private nodeFor(seeds: readonly Position[]): NodeId {
    const seedKey = keyOf(seeds);
    const seen = this.idsBySeeds.get(seedKey);
    if (seen !== undefined) return seen;
    const knowledge = this.close(seeds);
    const key =
      knowledge.actions.length === 0 ? '' : keyOf([...knowledge.actions, ...(knowledge.end ? [knowledge.end] : [])]);
    const id = this.idsByKey.get(key) ?? this.known.push(knowledge) - 1;
    this.idsByKey.set(key, id);
    this.idsBySeeds.set(seedKey, id);
    return id;
  }

  /** Follows the interactions that the role takes no part in. */
  private close(seeds: readonly Position[]): Knowledge {
    const actions: Position[] = [];
    let end: Position | undefined;
    const visited = new Set<NodeId>();
    const pending = [...seeds];
    for (const position of pending) {
      if (visited.has(position.point)) continue;
      visited.add(position.point);
      const point = this.graph[position.point];
      if (point.kind === 'end') {
        end ??= position;
      } else if (point.from !== this.role && point.to !== this.role) {
        for (const branch of point.branches) pending.push(this.follow(position, branch));
      } else if (this.branchesAt(position).length > 0) {
        actions.push(position);
      }
    }
    this.visits += pending.length;
    return { actions, end };
  }

  private findConflict({ actions, end }: Knowledge): MergeFailure | undefined {
    if (actions.length === 0) return undefined;
    const [first] = actions;
    const { from, to } = this.interactionAt(first);
    const labelsOf = (position: Position): string =>
      JSON.stringify(
        this.branchesAt(position)
          .map(({ label }) => label)
          .sort(),
      );
    const earlier = new Map<string, { position: Position; branch: Branch }>();
    for (const position of actions) {
      const other = this.interactionAt(position);
      if (other.from !== from || other.to !== to) return conflict(first, position);
      if (from === this.role && position !== first && labelsOf(first) !== labelsOf(position))
        return conflict(first, position);
      for (const branch of this.branchesAt(position)) {
        // Only a watcher can also stand for the end: it is content if nothing ever happens.
        if (end && branch.label !== CRASH) return conflict(position, end);
        const match = earlier.get(branch.label);
        if (!match) earlier.set(branch.label, { position, branch });
        else if (!this.options.samePayloads(match.branch.payloads, branch.payloads))
          return conflict(match.position, position, branch.label);
      }
    }
    return undefined;
  }

  private merge({ actions }: Knowledge): TypeNode {
    if (actions.length === 0) return { kind: 'end' };
    const byLabel = new Map<string, { payloads: readonly Payload[]; seeds: Position[] }>();
    for (const position of actions) {
      for (const branch of this.branchesAt(position)) {
        const entry = byLabel.get(branch.label) ?? { payloads: branch.payloads, seeds: [] };
        byLabel.set(branch.label, entry);
        entry.seeds.push(this.follow(position, branch));
        this.visits++;
      }
    }
    const branches = [...byLabel].map(([label, { payloads, seeds }]) => ({
      label,
      payloads,
      next: this.nodeFor(seeds),
    }));
    const { from, to } = this.interactionAt(actions[0]);
    return from === this.role ? { kind: 'send', peer: to, branches } : { kind: 'receive', peer: from, branches };
  }

  /** The role is dead in a branch where its own crash is detected. */
  private branchesAt(position: Position): readonly Branch[] {
    const { from, branches } = this.interactionAt(position);
    return from === this.role ? branches.filter(({ label }) => label !== CRASH) : branches;
  }

  private follow(position: Position, { label, next }: Branch): Position {
    const decides = this.interactionAt(position).branches.length > 1;
    return {
      point: next,
      trail: decides ? { choice: position.point, label, earlier: position.trail } : position.trail,
    };
  }

  private interactionAt({ point }: Position): Interaction {
    return this.graph[point] as Interaction;
  }
}

function keyOf(positions: readonly Position[]): string {
  return [...new Set(positions.map(({ point }) => point))].sort((a, b) => a - b).join();
}

/** Both positions are reached by the same actions of the role, so their trails agree up to one unseen decision. */
function conflict(a: Position, b: Position, label?: string): MergeFailure {
  const [left, right] = [decisionsOf(a), decisionsOf(b)];
  const parting = left.findIndex((decision, index) => decision.label !== right[index].label);
  return {
    kind: 'not-mergeable',
    points: [a.point, b.point],
    label,
    choice: left[parting].choice,
    labels: [left[parting].label, right[parting].label],
  };
}

function decisionsOf({ trail }: Position): Trail[] {
  const decisions: Trail[] = [];
  for (let decision = trail; decision; decision = decision.earlier) decisions.push(decision);
  return decisions.reverse();
}
