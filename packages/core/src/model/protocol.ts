import { reachableNodes, type NodeId, type TypeGraph, type TypeNode } from './types.js';

export interface Role {
  readonly name: string;
  readonly reliable: boolean;
  readonly start: NodeId;
}

/** The paper's typing context with its failure assumptions. Plain data: it can be posted to a worker, and hashed. */
export interface Protocol {
  /** Roles may share nodes, and nodes that only payloads mention belong to no role. */
  readonly nodes: TypeGraph;
  readonly roles: readonly Role[];
  /** How many roles may crash in one run; `null` for any number. */
  readonly maxCrashes: number | null;
}

/** Failure assumptions to use in place of a protocol's own. */
export interface Assumptions {
  readonly reliable?: readonly string[] | 'all';
  readonly maxCrashes?: number | null;
}

export function withAssumptions(protocol: Protocol, { reliable, maxCrashes }: Assumptions): Protocol {
  return {
    nodes: protocol.nodes,
    roles: protocol.roles.map((role) =>
      reliable === undefined ? role : { ...role, reliable: reliable === 'all' || reliable.includes(role.name) },
    ),
    maxCrashes: maxCrashes === undefined ? protocol.maxCrashes : maxCrashes,
  };
}

/**
 * Keeps the nodes that the roles can reach, numbered in the order they are met, so that the result does not depend on
 * what else the graph held. `originalIds[id]` is the id that a node had before.
 */
export function compactProtocol(protocol: Protocol): { protocol: Protocol; originalIds: NodeId[] } {
  const originalIds = reachableNodes(
    protocol.nodes,
    protocol.roles.map((role) => role.start),
    true,
  );
  const newIds = new Int32Array(protocol.nodes.length);
  originalIds.forEach((original, id) => (newIds[original] = id));
  const nodes = originalIds.map((original) => renumber(protocol.nodes[original], (id) => newIds[id]));
  const roles = protocol.roles.map((role) => ({ ...role, start: newIds[role.start] }));
  return { protocol: { nodes, roles, maxCrashes: protocol.maxCrashes }, originalIds };
}

function renumber(node: TypeNode, newId: (id: NodeId) => NodeId): TypeNode {
  if (node.kind === 'end') return node;
  const branches = node.branches.map(({ label, payloads, next }) => ({
    label,
    payloads: payloads.map((payload) =>
      payload.kind === 'endpoint' ? { ...payload, node: newId(payload.node) } : payload,
    ),
    next: newId(next),
  }));
  return { kind: node.kind, peer: node.peer, branches };
}
