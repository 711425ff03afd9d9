import {
  CRASH,
  reachableNodes,
  sendsAt,
  type ActionNode,
  type Branch,
  type NodeId,
  type Payload,
} from '@crashstop/core';
import type { Recovery } from './recovery.js';

export interface Way {
  readonly to: string;
  readonly label: string;
  readonly payloads: readonly Payload[];
  readonly next: NodeId;
}

/** `from` takes one of the ways. */
export interface Exchange {
  readonly from: string;
  readonly ways: readonly Way[];
  /** In a local type, the role whose type it is. */
  readonly owner?: string;
}

/** What a role does in a new branch: nothing more, something for the others' sake, or what the user wrote for a sibling. */
export type Reaction = 'stops' | 'gives-up' | 'carries-on';

/** A new branch of a receive. */
export interface NewBranch extends Way {
  /** The user's node, or in a global protocol the user's point. */
  readonly place: NodeId;
  readonly from: string;
  /** What follows in a handler, which in a global protocol need not say how the other roles go on. */
  readonly handler: NodeId;
  readonly reaction: Reaction;
  /** The sibling that it was asked to go on like. Others may go on alike in some copies of the statement. */
  readonly like: string | undefined;
  /** For each of the user's own messages here, the exchange that the user's text goes on with. */
  readonly siblings: ReadonlyMap<string, NodeId>;
}

/** What follows one of the user's messages, after which there was nothing. */
export interface Tail {
  readonly place: NodeId;
  readonly label: string;
  readonly next: NodeId;
}

/** A recovery as additions to the user's protocol, local or global alike, in no notation. */
export interface Changes {
  /** Nothing where the conversation ends. */
  readonly exchanges: readonly (Exchange | undefined)[];
  readonly branches: readonly NewBranch[];
  readonly tails: readonly Tail[];
}

/** Whether a `try` around everything already has `to` stop when it finds that `from` has crashed. */
export type StopsAnyway = (from: string, to: string) => boolean;

/** The changes to local types. */
export function localChanges(recovery: Recovery, stopsAnyway: StopsAnyway): Changes {
  const { nodes, roles } = recovery.protocol;
  const exchanges = nodes.map((): Exchange | undefined => undefined);
  const [branches, tails]: [NewBranch[], Tail[]] = [[], []];
  for (const { name, start } of roles) {
    for (const place of reachableNodes(nodes, [start])) {
      const node = nodes[place];
      if (node.kind === 'end') continue;
      const from = node.kind === 'receive' ? node.peer : name;
      const ways =
        node.kind === 'receive'
          ? spokenBranches(recovery, place, name, stopsAnyway).map((branch) => ({ ...branch, to: name }))
          : [...sendsAt(nodes, place)].flatMap(([to, send]) =>
              (nodes[send] as ActionNode).branches.map((branch) => ({ ...branch, to })),
            );
      exchanges[place] = { from, ways, owner: name };
      if (place >= recovery.firstNew || node.kind === 'choose') continue;
      const added = recovery.addedAt(place);
      const own = node.branches.filter((branch) => !added.includes(branch));
      const siblings = new Map(own.flatMap(({ label, next }) => (recovery.isBusy(next) ? [] : [[label, next]])));
      for (const branch of added) {
        const reaction = reactionOf(recovery, branch);
        const like = recovery.task.like?.get(place);
        branches.push({ ...branch, place, from, to: name, handler: branch.next, reaction, like, siblings });
      }
      tails.push(...own.filter(({ next }) => recovery.isBusy(next)).map(({ label, next }) => ({ place, label, next })));
    }
  }
  return { exchanges, branches, tails };
}

/** The branches of a receive that have to be written out. */
export function spokenBranches(
  { protocol: { nodes } }: Recovery,
  receive: NodeId,
  role: string,
  stopsAnyway: StopsAnyway,
): ActionNode['branches'] {
  const { peer, branches } = nodes[receive] as ActionNode;
  const isImplied = branches.length > 1 && stopsAnyway(peer, role);
  return branches.filter(({ label, next }) => !(isImplied && label === CRASH && nodes[next].kind === 'end'));
}

export function reactionOf(recovery: Recovery, { next }: Branch): Reaction {
  if (recovery.protocol.nodes[next].kind === 'end') return 'stops';
  return recovery.isBusy(next) ? 'gives-up' : 'carries-on';
}
