import {
  memberNamed,
  messagesAt,
  splitKey,
  writeName,
  writeRole,
  type NodeId,
  type TypeGraph,
  type TypeMessage,
} from '@crashstop/core';
import type { Processes } from '@crashstop/language';
import { constantsIn, expressionFor } from '../skeletons/indices.js';
import type { Arrival } from './process-cursor.js';

/** What an endpoint may do next with one peer, on every path that leads to the cursor. */
export interface NextAction {
  readonly variable: string;
  /** The one in `s[Role]`. */
  readonly role: string | undefined;
  readonly kind: 'send' | 'receive';
  readonly peer: string;
  readonly node: NodeId;
  /** For a send the labels that every path allows, and for a receive those that any path needs. */
  readonly options: readonly TypeMessage[];
}

/** The actions at the cursor, with their roles as source: a member has the index that suits every copy of the process. */
export function nextActions(processes: Processes, arrivals: readonly Arrival[]): NextAction[] {
  const constants = constantsIn(processes);
  const copies = arrivals.map(({ bindings, environments }) => ({
    bindings,
    actions: actionsIn(processes.program.nodes, environments),
  }));
  const spell = (action: NextAction, part: 'role' | 'peer', name: string): string => {
    const member = memberNamed(name);
    if (!member) return writeRole(name);
    const samples = copies.flatMap(({ bindings, actions }) => {
      const alike = actions.filter(({ variable, kind }) => variable === action.variable && kind === action.kind);
      const members = alike.flatMap((other) => memberNamed(other[part] ?? '') ?? []);
      const numbers = new Set(members.filter(({ family }) => family === member.family).map(({ number }) => number));
      return numbers.size === 1 ? { bindings, value: [...numbers][0] } : [];
    });
    // Where there is a choice of members, each is offered for itself.
    const own = [{ bindings: copies[0].bindings, value: member.number }];
    const index = expressionFor(samples[0]?.bindings === own[0].bindings ? samples : own, constants);
    return `${writeName(member.family)}[${index ?? expressionFor(own, constants)}]`;
  };
  return (copies.at(0)?.actions ?? []).map((action) => ({
    ...action,
    role: action.role && spell(action, 'role', action.role),
    peer: spell(action, 'peer', action.peer),
  }));
}

function actionsIn(graph: TypeGraph, environments: Arrival['environments']): NextAction[] {
  return environments[0].endpoints().flatMap(({ key, node }) => {
    const kind = graph[node].kind === 'receive' ? 'receive' : 'send';
    const places = [...new Set(environments.flatMap((environment) => environment.endpoint(key)?.node ?? []))];
    return [...new Set(messagesAt(graph, node).map(({ peer }) => peer))].flatMap((peer) => {
      const all = places.map((place) =>
        messagesAt(graph, place).filter((message) => message.peer === peer && graph[message.node].kind === kind),
      );
      const distinct = [...new Map(all.flat().map((option) => [option.branch.label, option])).values()];
      const isEverywhere = (label: string): boolean =>
        all.every((options) => options.some(({ branch }) => branch.label === label));
      const options = distinct.filter(({ branch }) => kind === 'receive' || isEverywhere(branch.label));
      return options.length > 0 ? [{ ...splitKey(key), kind, peer, node, options }] : [];
    });
  });
}
