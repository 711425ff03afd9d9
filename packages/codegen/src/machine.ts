import {
  equalTypes,
  groupBy,
  reachableNodes,
  type ActionNode,
  type Branch,
  type NodeId,
  type Role,
  type TypeNode,
} from '@crashstop/core';
import type { ProtocolModel, Site } from '@crashstop/language';
import type { AstNode } from 'langium';

/**
 * The nodes that one place in the source stands for: one, or a *turn* for each member of a family or value of a
 * counter. They share a type, which is what lets a loop play them.
 */
export interface StateGroup {
  readonly turns: readonly NodeId[];
}

/** What one function can play: a role, or any member of a family. */
export interface Party {
  readonly name: string;
  readonly isFamily: boolean;
  readonly roles: readonly Role[];
  /** In the order in which a run can come to them. */
  readonly groups: readonly StateGroup[];
}

/** A protocol in which no two parties share a node but {@link END}, and no group has two turns that behave alike. */
export interface Machine {
  readonly nodes: readonly TypeNode[];
  readonly parties: readonly Party[];
  sitesOf(node: NodeId): readonly Site[];
  /** A member's family; else the role itself. */
  partyOf(role: string): string;
}

export const END: NodeId = 0;

export function machineOf(model: ProtocolModel): Machine {
  const families = new Map([...model.families].flatMap(([family, members]) => members.map((each) => [each, family])));
  const partyOf = (role: string): string => families.get(role) ?? role;
  const { nodes: graph, roles: allRoles } = model.protocol;
  const nodes: TypeNode[] = [{ kind: 'end' }];
  const originals: NodeId[] = [-1];
  const statementIds = new Map<AstNode, number>();

  const groupKey = (id: NodeId): string => {
    const node = graph[id];
    if (node.kind === 'end') return '';
    // Members see one set of messages through different choices, so it is the messages that say where a node is.
    const statements = model
      .sitesOf(id)
      .flatMap(({ statement, messages }) => (node.kind === 'choose' ? statement : [...messages.values()]))
      .map((statement) => {
        if (!statementIds.has(statement)) statementIds.set(statement, statementIds.size);
        return statementIds.get(statement);
      });
    const shape = node.kind === 'choose' ? [] : [partyOf(node.peer), node.branches.map(messageKey).sort()];
    return JSON.stringify([node.kind, [...new Set(statements)].sort(), shape]);
  };
  const keys = graph.map((_, id) => groupKey(id));
  // With its group in its peer's name, a node equals only nodes of that group.
  const classOf = equalTypes(
    graph.map((node, id) =>
      node.kind === 'end' ? node : { ...node, kind: 'send', peer: keys[id] + ('peer' in node ? node.peer : '') },
    ),
  );

  const parties = [...groupBy(allRoles.keys(), (index) => partyOf(allRoles[index].name))].map(([name, indices]) => {
    const first = nodes.length;
    const ids = new Map<number, NodeId>();
    const idOf = (original: NodeId): NodeId => {
      if (graph[original].kind === 'end') return END;
      if (!ids.has(classOf[original])) ids.set(classOf[original], originals.push(original) - 1);
      return ids.get(classOf[original]) as NodeId;
    };
    const roles = indices.map((index) => ({ ...allRoles[index], start: idOf(allRoles[index].start) }));
    for (let id = first; id < originals.length; id++) {
      const node = graph[originals[id]] as ActionNode;
      nodes.push({ ...node, branches: node.branches.map((branch) => ({ ...branch, next: idOf(branch.next) })) });
    }
    const turns = groupBy(statesFrom(nodes, roles), (id) => keys[originals[id]]);
    const isFamily = families.has(roles[0].name);
    return { name, isFamily, roles, groups: [...turns.values()].map((each) => ({ turns: each })) };
  });
  return { nodes, parties, partyOf, sitesOf: (id) => model.sitesOf(originals[id]) };
}

function messageKey({ label, payloads }: Branch): string {
  return JSON.stringify([label, payloads]);
}

/** The nodes at which a program stands. It picks a peer and sends in one call, so it never stands between the two. */
function statesFrom(nodes: readonly TypeNode[], roles: readonly Role[]): NodeId[] {
  const starts = roles.map(({ start }) => start);
  const reachable = reachableNodes(nodes, starts);
  const targets = reachable.flatMap((id) => {
    const node = nodes[id];
    return node.kind === 'end' || node.kind === 'choose' ? [] : node.branches.map(({ next }) => next);
  });
  const states = new Set([...starts, ...targets]);
  return reachable.filter((id) => id !== END && states.has(id));
}

/** A message that can be sent or received at a state. `node` is the send or receive that has it. */
export interface Offer extends Branch {
  readonly peer: string;
  readonly node: NodeId;
}

export function offersAt(nodes: readonly TypeNode[], id: NodeId): Offer[] {
  const node = nodes[id];
  if (node.kind === 'end') return [];
  if (node.kind === 'choose') return node.branches.flatMap(({ next }) => offersAt(nodes, next));
  return node.branches.map((branch) => ({ ...branch, peer: node.peer, node: id }));
}
