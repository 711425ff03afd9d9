import { CRASH, isWatcher, type ActionNode, type Branch, type NodeId, type TypeGraph } from '@crashstop/core';

/** One thing that a role does on its way out. To `forget` a peer is to leave it unanswered. */
export interface Errand {
  readonly kind: 'tell' | 'listen' | 'watch' | 'forget';
  readonly peer: string;
  /** For `listen`: what the peer is known to send, with the peer's own continuations. */
  readonly expects?: readonly Branch[];
}

/** All that a role knows, once it has left the type that the user wrote: by giving up, or by finishing. */
export interface Situation {
  readonly role: string;
  /** The label that it tells its peers. */
  readonly says: string;
  /** The nodes of its own type that its peers may be counting on next. */
  readonly at: readonly NodeId[];
  /** The peers that it sends nothing more, sorted. */
  readonly mute: readonly string[];
  /** The peers that it hears nothing more from, sorted. */
  readonly deaf: readonly string[];
  /** Where a peer has got to, if the role has listened to it out of turn. */
  readonly overheard?: NodeId;
  /** What it has already decided to do next. */
  readonly errands?: readonly Errand[];
}

/**
 * Reads a role's own type as a guide to leaving. A send waits for its receiver, so a role cannot just shout: it goes on
 * listening to each peer until it is its own turn to speak, and skips what it would have said with those it has left.
 */
export class Guide {
  constructor(private readonly nodes: TypeGraph) {}

  /** The situation, moved past all that its role skips. */
  advanced(situation: Situation): Situation {
    const at = this.firstActions(situation.at, (action) => isOpen(situation, action));
    return { ...situation, at: at.sort((a, b) => a - b) };
  }

  /** What the type suggests doing next, the best first. Several, after a choice that the role no longer learns of. */
  errands(situation: Situation): Errand[] {
    const isOwed = (action: ActionNode): boolean => isOpen(situation, action) && !isWatcher(action);
    const errands = situation.at.flatMap((id): Errand[] => {
      const action = this.nodes[id] as ActionNode;
      if (!isWatcher(action)) return [{ kind: action.kind === 'send' ? 'tell' : 'listen', peer: action.peer }];
      return this.firstActions([id], isOwed).length > 0 ? [{ kind: 'watch', peer: action.peer }] : [];
    });
    return (['tell', 'listen', 'watch'] as const).flatMap((kind) => errands.filter((errand) => errand.kind === kind));
  }

  /** The receives from a peer at which the role may stand. */
  receivesFrom({ at }: Situation, peer: string): ActionNode[] {
    return at.map((id) => this.nodes[id] as ActionNode).filter((node) => node.kind === 'receive' && node.peer === peer);
  }

  /** Whether the next thing that passes between the role and a peer may come from the peer. */
  speaksNext(peer: string, at: readonly NodeId[]): boolean {
    return this.firstActions(at, (action) => action.peer === peer).some((id) => this.nodes[id].kind === 'receive');
  }

  private firstActions(starts: readonly NodeId[], counts: (action: ActionNode) => boolean): NodeId[] {
    const found: NodeId[] = [];
    const visited = new Set(starts);
    for (const id of visited) {
      const node = this.nodes[id];
      if (node.kind === 'end') continue;
      if (node.kind !== 'choose' && counts(node)) found.push(id);
      else for (const next of usualWays(node.branches)) visited.add(next);
    }
    return found;
  }
}

/** Where some branches lead if there is no further crash. */
export function usualWays(branches: readonly Branch[]): NodeId[] {
  return branches.filter(({ label }) => label !== CRASH || branches.length === 1).map(({ next }) => next);
}

/** The situation once the role is done with a peer, in one direction or in both. */
export function parted(situation: Situation, peer: string, only?: 'mute' | 'deaf'): Situation {
  const add = (peers: readonly string[]): string[] => [...new Set([...peers, peer])].sort();
  return {
    ...situation,
    mute: only === 'deaf' ? situation.mute : add(situation.mute),
    deaf: only === 'mute' ? situation.deaf : add(situation.deaf),
  };
}

export function keyOf({ role, says, at, mute, deaf, overheard, errands = [] }: Situation): string {
  return JSON.stringify([role, says, at, mute, deaf, overheard, errands.map(({ kind, peer }) => [kind, peer])]);
}

function isOpen({ mute, deaf }: Situation, { kind, peer }: ActionNode): boolean {
  return !(kind === 'send' ? mute : deaf).includes(peer);
}
