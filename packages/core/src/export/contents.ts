import type { Protocol } from '../model/protocol.js';
import { reachableNodes, type ActionNode, type NodeId, type Payload, type TypeGraph } from '../model/types.js';

/** The sends and receives that can follow `starts`; with `throughPayloads`, those of endpoint payloads too. */
export function actionsFrom(graph: TypeGraph, starts: readonly NodeId[], throughPayloads = false): ActionNode[] {
  return reachableNodes(graph, starts, throughPayloads)
    .map((id) => graph[id])
    .filter((node) => 'peer' in node);
}

/** Every send and receive that an export of the protocol has to write. */
export function actionsOf({ nodes, roles }: Protocol): ActionNode[] {
  return actionsFrom(
    nodes,
    roles.map((role) => role.start),
    true,
  );
}

export function payloadsOf(actions: readonly ActionNode[]): Payload[] {
  return actions.flatMap((action) => action.branches.flatMap((branch) => branch.payloads));
}

/** The labels that somewhere carry payloads of some shape. Payloads are only ever compared under the same label. */
export function labelsCarrying(
  actions: readonly ActionNode[],
  hasShape: (payloads: readonly Payload[]) => boolean,
): Set<string> {
  const branches = actions.flatMap((action) => action.branches);
  return new Set(branches.filter((branch) => hasShape(branch.payloads)).map((branch) => branch.label));
}
