import type { Protocol, Role } from '../model/protocol.js';
import { findBranch, type ActionNode, type Branch, type NodeId, type TypeGraph } from '../model/types.js';
import { describeStep } from '../semantics/steps.js';
import { Subtyping } from '../semantics/subtyping.js';
import { fault, type Command, type Medium, type Places } from './promela-parts.js';

/** For each branch of a send, the branch of the receive that takes it, if one does. */
type Matcher = (send: ActionNode, receive: ActionNode) => [Branch, Branch | undefined][];

/** A message is one step of both roles, written for each pair of nodes at which they can meet. */
export function rendezvous({ nodes, roles }: Protocol, places: Places): Medium {
  const subtyping = new Subtyping(nodes);
  const match: Matcher = (send, receive) =>
    send.branches.map((sent) => {
      const taken = findBranch(receive, sent.label);
      return [sent, taken && subtyping.payloadsFit(sent.payloads, taken.payloads) ? taken : undefined];
    });
  const moves: Command[] = [];
  const faults: Command[] = [];
  for (const sender of roles) {
    const from = sender.name;
    const peers = new Set(places.of(from).flatMap(([, node]) => (node.kind === 'send' ? node.peer : [])));
    for (const receiver of roles.filter((role) => role !== sender && peers.has(role.name))) {
      const to = receiver.name;
      for (const [send, receive] of meetings(nodes, sender, receiver, match)) {
        const guards = [places.isAt(from, send), places.isAt(to, receive)];
        for (const [{ label, next }, taken] of match(nodes[send] as ActionNode, nodes[receive] as ActionNode)) {
          const note = describeStep({ kind: 'message', from, to, label });
          if (taken) moves.push({ guards, effects: [places.goTo(from, next), places.goTo(to, taken.next)], note });
          else faults.push(fault(guards, `${to} does not accept this ${label || '()'} from ${from}`));
        }
      }
    }
  }
  const none = (): string[] => [];
  return { declarations: [], bytes: 0, moves, faults, drops: [], emptiness: none, buffering: none, crashEffects: none };
}

/**
 * The nodes at which one role may send while the other receives from it, if everyone else lets them do as they please.
 * Far fewer than all pairs: two chains of 5,000 actions meet 5,000 times.
 */
function meetings(graph: TypeGraph, sender: Role, receiver: Role, match: Matcher): [NodeId, NodeId][] {
  const facing = (id: NodeId, { name }: Role): ActionNode | undefined => {
    const node = graph[id];
    return 'peer' in node && node.peer === name ? node : undefined;
  };
  const after = (id: NodeId): NodeId[] => (graph[id].kind === 'end' ? [] : graph[id].branches.map(({ next }) => next));
  const pairs = new Map<number, [NodeId, NodeId]>();
  const reach = (a: NodeId, b: NodeId): unknown => pairs.set(a * graph.length + b, [a, b]);
  const found: [NodeId, NodeId][] = [];
  reach(sender.start, receiver.start);
  for (const [a, b] of pairs.values()) {
    const [own, other] = [facing(a, receiver), facing(b, sender)];
    if (!own) for (const next of after(a)) reach(next, b);
    else if (!other) for (const next of after(b)) reach(a, next);
    else if (own.kind === 'send' && other.kind === 'receive') {
      found.push([a, b]);
      for (const [sent, taken] of match(own, other)) if (taken) reach(sent.next, taken.next);
    } else if (own.kind === 'receive' && other.kind === 'send') {
      for (const [sent, taken] of match(other, own)) if (taken) reach(taken.next, sent.next);
    }
  }
  return found;
}
