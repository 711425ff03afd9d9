import type { Protocol } from '../model/protocol.js';
import { reachableNodes, type Branch, type NodeId, type Payload } from '../model/types.js';

/** Names a queue. */
export interface Channel {
  readonly from: string;
  readonly to: string;
}

/** What a queue can hold. It does not remember which statement sent it. */
export interface Message extends Channel {
  readonly label: string;
  readonly payloads: readonly Payload[];
  /** The first of the sender's nodes that send it. */
  readonly node: NodeId;
}

/** Numbers the messages that a protocol's roles can send, those of one queue in a row. */
export class Messages {
  readonly all: readonly Message[];
  private readonly numbers: ReadonlyMap<string, number>;

  constructor({ nodes, roles }: Protocol) {
    this.all = roles.flatMap(({ name: from, start }) => {
      const byPeer = new Map<string, Map<string, Message>>();
      for (const node of reachableNodes(nodes, [start])) {
        const send = nodes[node];
        if (send.kind !== 'send') continue;
        const known = byPeer.get(send.peer) ?? new Map<string, Message>();
        byPeer.set(send.peer, known);
        for (const { label, payloads } of send.branches) {
          const message = { from, to: send.peer, label, payloads, node };
          if (!known.has(keyOf(message, message))) known.set(keyOf(message, message), message);
        }
      }
      return [...byPeer.values()].flatMap((known) => [...known.values()]);
    });
    this.numbers = new Map(this.all.map((message, number) => [keyOf(message, message), number]));
  }

  /** Of a branch of a send. */
  numberOf(channel: Channel, branch: Branch): number {
    return this.numbers.get(keyOf(channel, branch)) as number;
  }
}

export function sameChannel(a: Channel, b: Channel): boolean {
  return a.from === b.from && a.to === b.to;
}

function keyOf({ from, to }: Channel, { label, payloads }: Pick<Branch, 'label' | 'payloads'>): string {
  const types = payloads.map((payload) => [payload.kind, payload.kind === 'endpoint' ? payload.node : payload.name]);
  return JSON.stringify([from, to, label, types]);
}
