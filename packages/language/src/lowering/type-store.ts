import type { NodeId, TypeNode } from '@crashstop/core';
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
    nodes.forEach((node, index) => {
      this.graph.push(
        node.kind === 'end'
          ? node
          : { ...node, branches: node.branches.map((branch) => ({ ...branch, next: base + branch.next })) },
      );
      this.sites.push(sitesOf(index));
    });
    return base;
  }

  /** Adds the interactions of local types, each seen from its owner's side. */
  addLocal({ points, owners, sites }: Interactions): NodeId {
    const nodes = points.map((point, index): TypeNode => {
      if (point.kind !== 'interaction') return { kind: 'end' };
      const { from, to, branches } = point;
      return owners[index] === from ? { kind: 'send', peer: to, branches } : { kind: 'receive', peer: from, branches };
    });
    return this.add(nodes, (index) => (sites[index] ? [sites[index]] : []));
  }
}
