import type { Role } from '../../model/protocol.js';
import type { Branch, NodeId, TypeGraph } from '../../model/types.js';
import { Subtyping } from '../../semantics/subtyping.js';
import { messagesAt, type TypeMessage } from '../messages.js';
import type { SessionProtocol } from '../program.js';
import type { SkeletonScope } from './scope.js';

/** How to come by an endpoint: open a session, and play one of its roles along a path. */
export interface Source {
  readonly protocol: SessionProtocol;
  readonly role: Role;
  readonly path: readonly TypeMessage[];
}

/** The shortest way to an endpoint of type `wanted`, in the protocol that names the type if it has one. */
export function findSource(graph: TypeGraph, scope: SkeletonScope, wanted: NodeId): Source | undefined {
  if (graph[wanted].kind === 'end') return undefined;
  const subtyping = new Subtyping(graph);
  const isHome = ({ name }: SessionProtocol): number => Number(name === scope.types.get(wanted)?.protocol);
  for (const protocol of scope.protocols.toSorted((a, b) => isHome(b) - isHome(a))) {
    const arrivals = new Map<NodeId, { role: Role; from?: NodeId; by?: TypeMessage }>(
      protocol.roles.map((role) => [role.start, { role }]),
    );
    for (const [id, { role }] of arrivals) {
      if (subtyping.isSubtype(id, wanted)) {
        const path = [];
        for (let at = arrivals.get(id); at?.by; at = arrivals.get(at.from as NodeId)) path.push(at.by);
        return { protocol, role, path: path.reverse() };
      }
      for (const by of messagesAt(graph, id)) {
        if (!arrivals.has(by.branch.next) && !carriesEndpoint(by.branch))
          arrivals.set(by.branch.next, { role, from: id, by });
      }
    }
  }
  return undefined;
}

export function carriesEndpoint({ payloads }: Branch): boolean {
  return payloads.some(({ kind }) => kind === 'endpoint');
}
