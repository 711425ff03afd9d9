import {
  CRASH,
  findBranch,
  isWatcher,
  reachableNodes,
  type ActionNode,
  type Branch,
  type NodeId,
  type Protocol,
  type TypeGraph,
} from '@crashstop/core';

/** A branch that a receive has gained, or one of the user's after which a role had finished and now goes on. */
export interface Effect {
  readonly role: string;
  /** As the user wrote it. */
  readonly at: ActionNode;
  readonly branch: Branch;
  readonly isTail: boolean;
  /** The user's label that it carries on like. */
  readonly like?: string;
}

/** What a repair has added to each role's type. It is read off the new text, so it says what was really written. */
export class Effects {
  readonly all: Effect[] = [];
  readonly nodes: TypeGraph;
  private readonly ownLabels: ReadonlySet<string>;

  constructor(
    private readonly before: Protocol,
    after: Protocol,
    likes: readonly string[] = [],
  ) {
    this.nodes = after.nodes;
    this.ownLabels = new Set(
      before.nodes.flatMap((node) => (node.kind === 'end' ? [] : node.branches.map(({ label }) => label))),
    );
    before.roles.forEach(({ name: role, start }, index) => {
      for (const [was, is] of this.pairsFrom(start, after.roles[index].start)) {
        const [at, node] = [before.nodes[was], after.nodes[is]];
        if (at.kind === 'end' || at.kind === 'choose' || node.kind === 'end') continue;
        const model = likes.map((label) => findBranch(at, label)).find((own) => own && own.label !== CRASH);
        for (const branch of node.branches) {
          const own = findBranch(at, branch.label);
          const carriesOn = !own && model && !this.isFresh(branch.label) && this.extends(model.next, branch.next);
          if (!own || (before.nodes[own.next].kind === 'end' && after.nodes[branch.next].kind !== 'end'))
            this.all.push({ role, at, branch, isTail: own !== undefined, like: carriesOn ? model.label : undefined });
        }
      }
    });
  }

  /** What the roles do once they have left the user's types. */
  get actions(): ActionNode[] {
    const starts = this.all.flatMap(({ branch, like }) => (like === undefined ? [branch.next] : []));
    return reachableNodes(this.nodes, starts).flatMap((id) => {
      const node = this.nodes[id];
      return node.kind === 'send' || node.kind === 'receive' ? [node] : [];
    });
  }

  isFresh(label: string): boolean {
    return label !== CRASH && !this.ownLabels.has(label);
  }

  /** Whether a role is left detecting a crash for ever, which is how it stops where the notation has no better way. */
  isHalt(node: ActionNode): boolean {
    return isWatcher(node) && this.nodes[node.branches[0].next] === node;
  }

  private extends(was: NodeId, is: NodeId): boolean {
    return this.pairsFrom(was, is).every(([old, now]) => {
      const [own, node] = [this.before.nodes[old], this.nodes[now]];
      return (
        own.kind === 'end' || (node.kind === own.kind && own.branches.every(({ label }) => findBranch(node, label)))
      );
    });
  }

  /** The nodes that stand for each other, along the user's branches. */
  private pairsFrom(was: NodeId, is: NodeId): [NodeId, NodeId][] {
    const pairs = new Map<string, [NodeId, NodeId]>([[`${was} ${is}`, [was, is]]]);
    for (const [old, now] of pairs.values()) {
      const [own, node] = [this.before.nodes[old], this.nodes[now]];
      if (own.kind === 'end' || node.kind === 'end') continue;
      for (const { label, next } of own.branches) {
        const kept = findBranch(node, label);
        if (kept) pairs.set(`${next} ${kept.next}`, [next, kept.next]);
      }
    }
    return [...pairs.values()];
  }
}
