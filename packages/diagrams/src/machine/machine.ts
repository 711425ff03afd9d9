import {
  CRASH,
  reachableNodes,
  type ActionNode,
  type Branch,
  type NodeId,
  type Protocol,
  type Role,
} from '@crashstop/core';

export interface MachineState {
  readonly node: NodeId;
  readonly caption: string;
  /** An `elided` state stands for a part of the machine that is not drawn. */
  readonly kind: 'action' | 'choose' | 'end' | 'elided';
}

export interface MachineEdge {
  readonly from: NodeId;
  readonly to: NodeId;
  readonly caption: string;
  readonly isCrash: boolean;
}

/** What the picture of one role's local type shows, in any format. */
export interface Machine {
  readonly role: Role;
  readonly states: readonly MachineState[];
  readonly edges: readonly MachineEdge[];
}

export function machineOf({ nodes }: Protocol, role: Role): Machine {
  const ids = reachableNodes(nodes, [role.start]);
  let count = 0;
  const states = ids.map((node): MachineState =>
    nodes[node].kind === 'end'
      ? { node, caption: 'end', kind: 'end' }
      : { node, caption: `${++count}`, kind: nodes[node].kind === 'choose' ? 'choose' : 'action' },
  );
  const edges = ids.flatMap((from) => {
    const node = nodes[from];
    if (node.kind === 'end') return [];
    return node.branches.map((branch) => ({
      from,
      to: branch.next,
      caption: node.kind === 'choose' ? `choose ${branch.label}` : describeBranch(node, branch),
      isCrash: node.kind === 'receive' && branch.label === CRASH,
    }));
  });
  return { role, states, edges };
}

function describeBranch({ kind, peer }: ActionNode, { label, payloads }: Branch): string {
  const types = payloads.map((payload) => (payload.kind === 'endpoint' ? 'endpoint' : payload.name));
  const message = types.length > 0 || label === '' ? `${label}(${types.join(', ')})` : label;
  return `${message} ${kind === 'send' ? 'to' : 'from'} ${peer}`;
}

export function machineTitle({ role }: Machine): string {
  return `${role.name} (${role.reliable ? 'reliable' : 'may crash'})`;
}
