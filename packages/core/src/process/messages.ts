import { sendsAt, type ActionNode, type Branch, type NodeId, type TypeGraph } from '../model/types.js';

/** A message of a type: one branch of an ordinary send or receive. */
export interface TypeMessage {
  readonly node: NodeId;
  readonly peer: string;
  readonly branch: Branch;
}

/** What one action of a process can be at a node. To a process, choosing a peer is a part of sending. */
export function messagesAt(graph: TypeGraph, id: NodeId): TypeMessage[] {
  return (graph[id].kind === 'receive' ? [id] : [...sendsAt(graph, id).values()]).flatMap((node) => {
    const { peer, branches } = graph[node] as ActionNode;
    return branches.map((branch) => ({ node, peer, branch }));
  });
}
