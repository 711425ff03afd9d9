import { CRASH, reachableNodes, type NodeId } from '@crashstop/core';
import {
  ast,
  Constants,
  Evaluator,
  Expansion,
  fileOf,
  Interactions,
  protocolAround,
  StatementFlow,
  type ProtocolModel,
  type Site,
} from '@crashstop/language';
import { GrammarUtils, type AstNode } from 'langium';

export interface Option {
  readonly label: string;
  /** As written, with its parentheses. */
  readonly payload: string;
  readonly next: NodeId;
}

export interface Exchange {
  readonly from: string;
  readonly to: string;
  readonly options: readonly Option[];
}

/** What is said from some point on: in one role's type, or in a global protocol. Roles have the names they have there. */
export class Conversation {
  private distances: Map<NodeId, number> | undefined;

  constructor(
    readonly exchanges: ReadonlyMap<NodeId, Exchange>,
    /** The role whose type it is, unless it is global. */
    readonly owner: string | undefined,
    readonly unreliable: ReadonlySet<string>,
  ) {}

  /** The messages of an exchange, those that lead soonest to the end first. */
  messagesByExit({ options }: Exchange): Option[] {
    const distances = (this.distances ??= this.distancesToEnd());
    const distance = ({ next }: Option): number => distances.get(next) ?? Number.MAX_SAFE_INTEGER;
    return options.filter(({ label }) => label !== CRASH).sort((a, b) => distance(a) - distance(b));
  }

  private distancesToEnd(): Map<NodeId, number> {
    const predecessors = new Map<NodeId, NodeId[]>();
    for (const [node, { options }] of this.exchanges) {
      for (const { label, next } of options) {
        if (label === CRASH && options.length > 1) continue;
        if (!predecessors.get(next)?.push(node)) predecessors.set(next, [node]);
      }
    }
    const distances = new Map(
      [...predecessors.keys()].filter((node) => !this.exchanges.has(node)).map((node) => [node, 0]),
    );
    for (const [node, distance] of distances) {
      for (const before of predecessors.get(node) ?? [])
        if (!distances.has(before)) distances.set(before, distance + 1);
    }
    return distances;
  }
}

/** A statement at which a role receives, and to which a repair can add branches. */
export interface Receive extends Site {
  /** Where the statement starts in the file. */
  readonly offset: number;
  readonly conversation: Conversation;
  readonly exchange: Exchange;
}

/** The receives of a protocol that stand in its own file, by offset. */
export function receivesOf(model: ProtocolModel): Map<number, Receive> {
  const receives = new Map<number, Receive>();
  for (const { conversation, sites } of model.isGlobal ? globalConversations(model) : localConversations(model)) {
    for (const [node, site] of sites) {
      const exchange = conversation.exchanges.get(node) as Exchange;
      const offset = offsetOf(site.statement);
      const isOwnReceive = exchange.from !== conversation.owner && fileOf(site.statement) === fileOf(model.declaration);
      if (isOwnReceive && !receives.has(offset)) receives.set(offset, { ...site, offset, conversation, exchange });
    }
  }
  return receives;
}

export function offsetOf(node: AstNode): number {
  return node.$cstNode?.offset ?? 0;
}

interface Located {
  readonly conversation: Conversation;
  readonly sites: readonly (readonly [NodeId, Site])[];
}

function localConversations(model: ProtocolModel): Located[] {
  const { nodes, roles } = model.protocol;
  const unreliable = new Set(roles.filter(({ reliable }) => !reliable).map(({ name }) => name));
  return roles.map(({ name, start }) => {
    const exchanges = new Map<NodeId, Exchange>();
    for (const id of reachableNodes(nodes, [start])) {
      const node = nodes[id];
      if (node.kind === 'end') continue;
      const [from, to] = node.kind === 'send' ? [name, node.peer] : [node.peer, name];
      exchanges.set(id, { from, to, options: optionsOf(node.branches, model.sitesOf(id)[0]) });
    }
    return {
      conversation: new Conversation(exchanges, name, unreliable),
      sites: [...exchanges.keys()].map((id) => [id, model.sitesOf(id)[0]]),
    };
  });
}

/** One for each protocol that is run, since a branch added there must use that protocol's names for the roles. */
function globalConversations(model: ProtocolModel): Located[] {
  const { nodes, roles } = model.protocol;
  const unreliableByProtocol = new Map<ast.ProtocolDeclaration, Set<string>>();
  const mayCrash = new Set(roles.filter(({ reliable }) => !reliable).map(({ name }) => name));
  nodes.forEach((node, id) => {
    for (const { statement } of node.kind === 'receive' ? model.sitesOf(id) : []) {
      const protocol = protocolAround(statement);
      const sender = ast.isChoice(statement) ? statement.at : ast.isMessage(statement) ? statement.from : undefined;
      if (!protocol || !sender) continue;
      const unreliable = unreliableByProtocol.get(protocol) ?? new Set();
      unreliableByProtocol.set(protocol, unreliable);
      if (node.kind === 'receive' && mayCrash.has(node.peer)) unreliable.add(sender.role.$refText);
    }
  });
  return [...unreliableByProtocol].map(([protocol, unreliable]) => {
    const evaluator = new Evaluator(new Constants(fileOf(model.declaration)));
    const expansion = new Expansion(protocol, evaluator, () => ({ kind: 'basic', name: 'unit' }));
    const statements = new StatementFlow(protocol);
    const interactions = new Interactions(statements.flow);
    interactions.resolve(statements.add(expansion.expandGlobal()));
    const exchanges = new Map<NodeId, Exchange>();
    const sites = interactions.points.flatMap((point, id) => {
      const site = interactions.sites[id];
      if (point.kind !== 'interaction' || !site) return [];
      exchanges.set(id, { from: point.from, to: point.to, options: optionsOf(point.branches, site) });
      return protocolAround(site.statement) === protocol ? [[id, site] as const] : [];
    });
    return { conversation: new Conversation(exchanges, undefined, unreliable), sites };
  });
}

export function optionsOf(branches: readonly { label: string; next: NodeId }[], { messages }: Site): Option[] {
  return branches.map(({ label, next }) => {
    const message = messages.get(label) as AstNode;
    const payloads = GrammarUtils.findNodesForProperty(
      message.$cstNode,
      ast.isOption(message) ? 'payload' : 'payloads',
    );
    return { label, next, payload: `(${payloads.map(({ text }) => text).join(', ')})` };
  });
}
