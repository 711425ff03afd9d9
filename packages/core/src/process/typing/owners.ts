import type { Role } from '../../model/protocol.js';
import { reachableNodes, type NodeId, type TypeNode } from '../../model/types.js';
import type { Program, SessionProtocol } from '../program.js';

export interface Owner {
  readonly protocol: SessionProtocol;
  readonly role: Role;
}

/** Whose type each node is a part of. */
export class Owners {
  /** A payload's node is a copy of the one that it names, and shares its object. */
  private byObject: Map<TypeNode, Owner> | undefined;

  constructor(private readonly program: Program) {}

  /** Nothing for `end`, and for a type that no role of a session comes to. */
  of(node: NodeId): Owner | undefined {
    const { nodes } = this.program;
    this.byObject ??= new Map(
      this.program
        .protocols()
        .flatMap((protocol) => protocol.roles.map((role) => ({ protocol, role })))
        .flatMap((owner) => reachableNodes(nodes, [owner.role.start]).map((id) => [nodes[id], owner] as const)),
    );
    return nodes[node].kind === 'end' ? undefined : this.byObject.get(nodes[node]);
  }
}
