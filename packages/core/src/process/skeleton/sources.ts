import type { Role } from '../../model/protocol.js';
import type { Branch, NodeId, TypeGraph } from '../../model/types.js';
import { Subtyping } from '../../semantics/subtyping.js';
import type { SessionProtocol } from '../program.js';
import type { SkeletonScope } from './scope.js';

/** How to come by an endpoint: open a session, and play one of its roles along a path. */
export interface Source {
  readonly protocol: SessionProtocol;
  readonly role: Role;
  readonly path: readonly { readonly node: NodeId; readonly branch: Branch }[];
}

/** The shortest way to an endpoint of type `wanted`, in the protocol that names the type if it has one. */
export function findSource(graph: TypeGraph, scope: SkeletonScope, wanted: NodeId): Source | undefined {
  if (graph[wanted].kind === 'end') return undefined;
  const subtyping = new Subtyping(graph);
  const isHome = ({ name }: SessionProtocol): number => Number(name === scope.types.get(wanted)?.protocol);
  for (const protocol of scope.protocols.toSorted((a, b) => isHome(b) - isHome(a))) {
    const arrivals = new Map<NodeId, { role: Role; by?: Source['path'][number] }>(
      protocol.roles.map((role) => [role.start, { role }]),
    );
    for (const [id, { role }] of arrivals) {
      const node = graph[id];
      if (subtyping.isSubtype(id, wanted)) {
        const path = [];
        for (let step = arrivals.get(id)?.by; step; step = arrivals.get(step.node)?.by) path.push(step);
        return { protocol, role, path: path.reverse() };
      }
      for (const branch of node.kind === 'end' ? [] : node.branches) {
        if (!arrivals.has(branch.next) && !carriesEndpoint(branch))
          arrivals.set(branch.next, { role, by: { node: id, branch } });
      }
    }
  }
  return undefined;
}

export function carriesEndpoint({ payloads }: Branch): boolean {
  return payloads.some(({ kind }) => kind === 'endpoint');
}
