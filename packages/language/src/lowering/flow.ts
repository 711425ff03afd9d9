import { depthFirst, type Payload } from '@crashstop/core';
import type { AstNode } from 'langium';
import type { Bindings } from '../problems/bindings.js';

/** An index into a {@link Flow}. */
export type PointId = number;

/** The copy of a piece of source that a point comes from. */
export interface Written {
  readonly origin: AstNode;
  readonly bindings?: Bindings;
}

export interface HandlerEntry extends Written {
  readonly start: PointId;
}

export interface MessagePoint extends Written {
  readonly kind: 'message';
  readonly from: string;
  readonly to: string;
  /** In a local type, the role whose type it is. */
  readonly owner?: string;
  readonly label: string;
  readonly payloads: readonly Payload[];
  readonly next: PointId;
  /** Where its receiver goes if the sender has crashed, unless a crash branch is written out. */
  readonly handler?: HandlerEntry;
  /** Stands for a statement that has an error of its own, so that it causes no others. */
  readonly invalid?: boolean;
}

export interface ChoicePoint extends Written {
  readonly kind: 'choice';
  /** Who decides: the sender in every branch. Absent if that name has an error. */
  readonly at: string | undefined;
  readonly branches: readonly { readonly start: PointId; readonly origin: AstNode }[];
}

export interface JumpPoint extends Written {
  readonly kind: 'jump';
  to: PointId;
}

/** The start of an endless loop, and where the roles that are not in it go. */
export interface ForkPoint extends Written {
  readonly kind: 'fork';
  readonly looping: readonly string[];
  readonly loop: PointId;
  readonly after: PointId;
}

export type FlowPoint = { readonly kind: 'end' } | MessagePoint | ChoicePoint | JumpPoint | ForkPoint;

export const END: PointId = 0;
/** Where a loop without a message is taken to lead, once it has been reported. */
export const UNGUARDED: PointId = 1;

/** The control flow of statements as written, whatever their notation, and local or global alike. */
export class Flow {
  readonly points: FlowPoint[] = [{ kind: 'end' }, { kind: 'end' }];

  add(point: FlowPoint): PointId {
    return this.points.push(point) - 1;
  }

  /** A jump whose target may be set later, as a loop's must be. */
  addJump(origin: AstNode, to: PointId = END, bindings?: Bindings): PointId {
    return this.add({ kind: 'jump', to, origin, bindings });
  }

  aim(jump: PointId, to: PointId): void {
    (this.points[jump] as JumpPoint).to = to;
  }

  /** The points reachable from `starts`, not going on from those that `stopsAt` accepts. */
  reachable(starts: Iterable<PointId>, stopsAt: (id: PointId) => boolean = () => false): Set<PointId> {
    const found = new Set(starts);
    for (const id of found) if (!stopsAt(id)) for (const next of successors(this.points[id])) found.add(next);
    return found;
  }

  /** Whether some points, which have all their successors among them, hold a cycle. */
  hasCycle(ids: ReadonlySet<PointId>): boolean {
    return depthFirst(ids, (id) => successors(this.points[id]).filter((next) => ids.has(next))).backEdges.length > 0;
  }
}

function successors(point: FlowPoint): PointId[] {
  switch (point.kind) {
    case 'end':
      return [];
    case 'message':
      return point.handler ? [point.next, point.handler.start] : [point.next];
    case 'fork':
      return [point.loop, point.after];
    case 'choice':
      return point.branches.map(({ start }) => start);
    case 'jump':
      return [point.to];
  }
}
