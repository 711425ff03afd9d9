import type { GlobalPoint, NodeId, TypeNode } from '@crashstop/core';
import type { Interactions } from './interactions.js';
import type { Site } from './sites.js';

/** The local types of everything that one file can see, as one graph, with the source of each node. */
export class TypeStore {
  readonly graph: TypeNode[] = [];
  readonly sites: (readonly Site[])[] = [];

  /** A node to mention in a payload before its type exists, since types may mention themselves. */
  reserve(): NodeId {
    this.sites.push([]);
    return this.graph.push({ kind: 'end' }) - 1;
  }

  define(reserved: NodeId, as: NodeId): void {
    this.graph[reserved] = this.graph[as];
    this.sites[reserved] = this.sites[as];
  }

  /** Adds nodes whose continuations count from 0, and returns the id that node 0 gets. */
  add(nodes: readonly TypeNode[], sitesOf: (index: number) => readonly Site[]): NodeId {
    const base = this.graph.length;
    nodes.forEach((node, index) => this.push(node, (next) => base + next, sitesOf(index)));
    return base;
  }

  /**
   * Adds the interactions of local types, each seen from its owner's side. `ids` gives the nodes of those that are
   * there already, and gains the others'.
   */
  addLocal({ points, owners, sites }: Interactions, ids: NodeId[] = []): NodeId[] {
    const known = ids.length;
    for (let index = known; index < points.length; index++) ids.push(this.graph.length + index - known);
    for (let index = known; index < points.length; index++) {
      const site = sites[index];
      this.push(localNode(points[index], owners[index]), (next) => ids[next], site ? [site] : []);
    }
    return ids;
  }

  private push(node: TypeNode, idOf: (next: number) => NodeId, sites: readonly Site[]): void {
    this.graph.push(
      node.kind === 'end'
        ? node
        : { ...node, branches: node.branches.map((branch) => ({ ...branch, next: idOf(branch.next) })) },
    );
    this.sites.push(sites);
  }
}

function localNode(point: GlobalPoint, owner: string | undefined): TypeNode {
  if (point.kind === 'choose') return { kind: 'choose', branches: point.branches };
  if (point.kind !== 'interaction') return { kind: 'end' };
  const { from, to, branches } = point;
  return owner === from ? { kind: 'send', peer: to, branches } : { kind: 'receive', peer: from, branches };
}
