import { findBranch, reachableNodes, type NodeId, type Payload } from '../../model/types.js';
import { entryOf } from '../../model/collections.js';
import { flowOf } from '../flow.js';
import { calleeOf, type Expression, type ProcessDefinition, type SendStatement } from '../program.js';
import type { ProcessProblem } from './findings.js';
import type { Owner } from './owners.js';
import type { ProgramTyping } from './typing.js';

/** An endpoint that is passed or sent, and the type that its next holder knows it by. */
interface Handover {
  readonly value: Expression;
  readonly given: NodeId;
  readonly declared: NodeId;
  /** For one that is sent: the send, and the node of the endpoint that it travels over. */
  readonly over?: { readonly send: SendStatement; readonly node: NodeId };
}

/** Warns of each reliable role's endpoint that is sent to a role that may crash, and so would crash with it. */
export function reliableDelegations(typing: ProgramTyping): ProcessProblem[] {
  const handovers = [...typing.program.processes.values()].flatMap((definition) => handoversIn(typing, definition));
  if (!handovers.some(({ over }) => over)) return [];
  const playersAt = possibleOwners(typing, handovers);
  const problems = new Map<Expression, ProcessProblem>();
  for (const { value, given, over } of handovers) {
    const sent = playersAt(given).find(({ role }) => role.reliable);
    if (!over || !sent) continue;
    const { text: peer } = over.send.peer;
    const mayCrash = ({ protocol: { roles, maxCrashes } }: Owner): boolean =>
      maxCrashes !== 0 && roles.some(({ name, reliable }) => name === peer && !reliable);
    if (!playersAt(over.node).some(mayCrash)) continue;
    const { protocol, role } = sent;
    const message = `${role.name} is reliable in ${protocol.name}, but this sends its endpoint to ${peer}, which may crash and take it along. The verdicts on ${protocol.name} do not cover that. Mark ${peer} reliable, or let ${role.name} crash.`;
    problems.set(value, { code: 'reliable-delegated', at: value.id, message });
  }
  return [...problems.values()];
}

/** Whose endpoint may stand at a node: the type's own role, and any that subtyping lets a process hand over in its place. */
function possibleOwners({ program, owners }: ProgramTyping, handovers: readonly Handover[]): (node: NodeId) => Owner[] {
  const standIns = new Map<NodeId, Set<NodeId>>();
  const pairs = new Map(handovers.map((handover) => [`${handover.given} ${handover.declared}`, handover]));
  for (const { given, declared } of pairs.values()) {
    if (owners.of(given) === owners.of(declared)) continue;
    for (const node of reachableNodes(program.nodes, [declared])) entryOf(standIns, node, () => new Set()).add(given);
  }
  return (node) => {
    const found = new Set([node]);
    for (const each of found) for (const other of standIns.get(each) ?? []) found.add(other);
    return [...found].flatMap((each) => owners.of(each) ?? []);
  };
}

function handoversIn(typing: ProgramTyping, definition: ProcessDefinition): Handover[] {
  const { program } = typing;
  const { types, nodes } = typing.of(definition);
  const handed = (values: readonly Expression[], declared: readonly (Payload | undefined)[]): Handover[] =>
    values.flatMap((value, index) => {
      const wanted = declared.at(index);
      return (types.get(value.id) ?? []).flatMap((type) =>
        type.kind === 'endpoint' && wanted?.kind === 'endpoint'
          ? { value, given: type.node, declared: wanted.node }
          : [],
      );
    });
  return flowOf(definition).statements.flatMap((statement) => {
    if (statement.kind === 'call')
      return handed(statement.values, calleeOf(program, statement)?.parameters.map(({ type }) => type) ?? []);
    if (statement.kind !== 'send') return [];
    return [...(nodes.get(statement.label.id) ?? [])].flatMap((id) => {
      const node = program.nodes[id];
      const payloads = node.kind === 'end' ? [] : (findBranch(node, statement.label.text)?.payloads ?? []);
      return handed(statement.values, payloads).map((handover) => ({
        ...handover,
        over: { send: statement, node: id },
      }));
    });
  });
}
