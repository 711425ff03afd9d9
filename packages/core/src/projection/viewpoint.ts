import { CRASH, type Branch, type NodeId } from '../model/types.js';
import type { GlobalGraph } from './global-graph.js';

/** What a role does at a point of a global graph. Each `next` is a point. */
export interface Duty {
  readonly kind: 'send' | 'receive' | 'choose';
  /** Empty for `choose`. */
  readonly peer: string;
  readonly branches: readonly Branch[];
}

/** A way on that the role does not see. */
export type Passage = Pick<Branch, 'label' | 'next'>;

const NONE: readonly Passage[] = [];

/** A global graph as one role sees it. */
export class Viewpoint {
  constructor(
    private readonly graph: GlobalGraph,
    private readonly role: string,
  ) {}

  isEnd(id: NodeId): boolean {
    return this.graph[id].kind === 'end';
  }

  dutyAt(id: NodeId): Duty | undefined {
    const point = this.graph[id];
    if (point.kind === 'end' || point.kind === 'fork') return undefined;
    if (point.kind === 'interaction' && point.to === this.role)
      return { kind: 'receive', peer: point.from, branches: point.branches };
    if (point.from !== this.role) return undefined;
    if (point.kind === 'choose') {
      const branches = point.branches.filter(({ next }) => this.dutyAt(next));
      return branches.length > 1 ? { kind: 'choose', peer: '', branches } : undefined;
    }
    // The role is dead in a branch where its own crash is detected.
    const branches = point.branches.filter(({ label }) => label !== CRASH);
    return branches.length > 0 ? { kind: 'send', peer: point.to, branches } : undefined;
  }

  /** The ways past a point where the role has nothing to do, as if there were no handlers. */
  passagesAt(id: NodeId): readonly Passage[] {
    const point = this.graph[id];
    if (point.kind === 'end') return NONE;
    if (point.kind === 'fork')
      return [{ label: '', next: point.looping.includes(this.role) ? point.loop : point.after }];
    if (point.kind === 'choose') return this.dutyAt(id) ? NONE : point.branches;
    if (point.from === this.role || point.to === this.role) return NONE;
    return point.handled ? point.branches.filter(({ label }) => label !== CRASH) : point.branches;
  }

  /** The way into a handler that another role takes here. */
  handlerAt(id: NodeId): readonly Passage[] {
    const point = this.graph[id];
    return point.kind === 'interaction' && point.handled && point.from !== this.role && point.to !== this.role
      ? point.branches.filter(({ label }) => label === CRASH)
      : NONE;
  }
}
