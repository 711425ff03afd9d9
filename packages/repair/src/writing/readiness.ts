import { CRASH, reachableNodes, type ActionNode, type NodeId } from '@crashstop/core';
import { around } from '@crashstop/ide';
import { ast, fileOf, labelsOf, protocolAround, type ProtocolModel, type Site } from '@crashstop/language';
import type { AstNode } from 'langium';
import type { Dilemma } from '../search/dilemma.js';
import { farewellLabel, memberOf } from '../search/farewells.js';
import { nameIn } from './dialect.js';
import { Draft, spanOfNode } from './draft.js';
import type { FreshWords } from './fresh-words.js';
import { isMulticast, type Obstacle } from './preparation.js';
import { textOf } from './source.js';

/** A new message, sent on every run, by which one role tells another that it is ready. */
export interface Readiness {
  readonly from: string;
  readonly to: string;
  /** "before `paid`". */
  readonly when: string;
  /** The statements that it goes before, and the roles as they are named there: "from A to B". */
  readonly places: ReadonlyMap<AstNode, string>;
}

/** The receiver of a message speaks first, which turns round who waits for whom. */
export function readinessAt(model: ProtocolModel, node: NodeId): Readiness[] {
  const { nodes, roles } = model.protocol;
  const owners = new Map(roles.flatMap(({ name, start }) => reachableNodes(nodes, [start]).map((id) => [id, name])));
  const action = nodes[node] as ActionNode | undefined;
  const owner = owners.get(node);
  if (owner === undefined || (action?.kind !== 'send' && action?.kind !== 'receive')) return [];
  const places = new Map<AstNode, string>();
  for (const { statement, messages } of meetingAt(model, node, owners)) {
    const message = [...messages.values()].find(ast.isMessage);
    if (!message || isMulticast(message) || fileOf(statement) !== fileOf(model.declaration)) return [];
    const from = message.to.map((receiver) => `from ${textOf(receiver)}`);
    places.set(statement, [...from, ...(message.from ? [`to ${textOf(message.from)}`] : [])].join(' '));
  }
  const [from, to] = action.kind === 'send' ? [action.peer, owner] : [owner, action.peer];
  return [{ from, to, when: `before ${labelsOf(action)}`, places }];
}

/** A peer that could go round a loop without the role hears from it in each round. */
export function readinessInLoops(model: ProtocolModel, { role, peer, otherwise }: Dilemma): Readiness[] {
  if (!model.isGlobal || memberOf(role) || memberOf(peer)) return [];
  const loops = new Set(model.sitesOf(otherwise).flatMap(({ statement }) => around(statement, ast.isRec)));
  const [from, to] = [role, peer].map((name) => nameIn(fileOf(model.declaration), name));
  return [...loops]
    .filter((loop) => protocolAround(loop) === model.declaration)
    .map(({ name, body }) => ({
      from: role,
      to: peer,
      when: `in each round of ${name}`,
      places: new Map([[body.statements[0], `from ${from} to ${to}`]]),
    }));
}

/** A multicast is several messages, and a called protocol may need one in some calls only. */
export function obstaclesAt(model: ProtocolModel, node: NodeId): Obstacle[] {
  return model.sitesOf(node).flatMap(({ statement }): Obstacle[] => {
    if (protocolAround(statement) !== model.declaration) return [{ kind: 'call', statement }];
    return ast.isMessage(statement) && isMulticast(statement) ? [{ kind: 'multicast', statement }] : [];
  });
}

export function readyLabel({ from }: Readiness, words: FreshWords): string {
  return words.label(farewellLabel('ready', from));
}

export function withReadiness(model: ProtocolModel, readiness: Readiness, words: FreshWords): string {
  const draft = new Draft(fileOf(model.declaration));
  for (const [statement, roles] of readiness.places) {
    const start = draft.withCommentsBefore(spanOfNode(statement).start);
    const gap = draft.layout.startsLine(start) ? '\n' : ' ';
    draft.add({ start, end: start, after: `${readyLabel(readiness, words)}${words.noPayload} ${roles};${gap}` });
  }
  return draft.toString();
}

/** The statements that must change together: the two sides of a message, and all that either role cannot tell from it. */
function meetingAt(model: ProtocolModel, start: NodeId, owners: ReadonlyMap<NodeId, string>): Site[] {
  const arePartners = (one: NodeId, other: NodeId): boolean => {
    const [a, b] = [one, other].map((id) => model.protocol.nodes[id] as ActionNode);
    if (a.peer !== owners.get(other) || b.peer !== owners.get(one) || a.kind === b.kind) return false;
    return model.isGlobal
      ? model.sitesOf(one).some(({ statement }) => model.sitesOf(other).some((site) => site.statement === statement))
      : a.branches.some(({ label }) => label !== CRASH && b.branches.some((branch) => branch.label === label));
  };
  const met = new Set([start]);
  for (const node of met) for (const other of owners.keys()) if (arePartners(node, other)) met.add(other);
  return [...met].flatMap((node) => model.sitesOf(node));
}
