import type { Rule } from './rules.js';
import { reachableNodes, type NodeId, type TypeGraph, type TypeNode } from './types.js';

export interface Role {
  readonly name: string;
  readonly reliable: boolean;
  readonly start: NodeId;
}

/** A first-in, first-out queue for each ordered pair of roles. */
export interface Queues {
  /** At least 1. */
  readonly capacity: number | 'unbounded';
  /** Whether what a role has sent can die with it. */
  readonly volatile: boolean;
}

/** The paper's typing context with its failure assumptions. Plain data: it can be posted to a worker, and hashed. */
export interface Protocol {
  /** Roles may share nodes, and nodes that only payloads mention belong to no role. */
  readonly nodes: TypeGraph;
  readonly roles: readonly Role[];
  /** How many roles may crash in one run; `null` for any number. */
  readonly maxCrashes: number | null;
  /** Absent for the paper's rendezvous. */
  readonly queues?: Queues;
  readonly rules?: readonly Rule[];
}

/** Failure assumptions to use in place of a protocol's own. */
export interface Assumptions {
  readonly reliable?: readonly string[] | 'all';
  readonly maxCrashes?: number | null;
  /** The capacity; 0 for the rendezvous, where `volatile` means nothing. */
  readonly queues?: Queues['capacity'];
  readonly volatile?: boolean;
}

export function withAssumptions({ queues, ...protocol }: Protocol, assumptions: Assumptions): Protocol {
  const { reliable, maxCrashes = protocol.maxCrashes } = assumptions;
  const { queues: capacity = queues?.capacity ?? 0, volatile = queues?.volatile ?? false } = assumptions;
  return {
    ...protocol,
    roles: protocol.roles.map((role) =>
      reliable === undefined ? role : { ...role, reliable: reliable === 'all' || reliable.includes(role.name) },
    ),
    maxCrashes,
    ...(capacity === 0 ? {} : { queues: { capacity, volatile } }),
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
  return { protocol: { ...protocol, nodes, roles }, originalIds };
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
  return { ...node, branches };
}
