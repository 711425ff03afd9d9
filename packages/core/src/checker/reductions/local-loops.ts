import { ComponentFinder, Graph } from '../graph.js';
import type { Guard } from '../guard.js';
import { CHOOSING, SENDING, type Machine } from '../machine.js';

/**
 * Tells from the local types alone that no cycle leaves a role waiting, where it can. On a cycle of states, each role
 * goes round cycles of its own type; and each branch taken is matched by the peer on such a cycle, unless the peer is
 * stopped. The waiting role is not stopped and matches nothing. If striking out branches by these rules leaves none,
 * there is no such cycle. A `choose` needs no match, but the send after it does. This is for the rendezvous only.
 */
export class LocalLoops {
  private readonly finder: ComponentFinder;
  private readonly places: Int32Array;

  constructor(
    private readonly machine: Machine,
    guard: Guard,
  ) {
    const { kind, next, firstBranch } = machine;
    const types = new Graph(guard);
    for (let place = 0; place < kind.length; place++) {
      for (let branch = firstBranch[place]; branch < firstBranch[place + 1]; branch++)
        types.addEdge(next[branch], branch);
      types.closeVertex();
    }
    this.finder = new ComponentFinder(types, guard);
    this.places = Int32Array.from(kind.keys());
  }

  mayLoopWithout(waiting: number): boolean {
    const { roles, roleCount } = this.machine;
    // For each role, the peers that it may send to on a cycle, and as ~peer those it may receive from. Unknown at first.
    const offers = new Map([waiting, roleCount].map((role) => [role, new Set<number>()]));
    const pending = new Set(roles.filter((role) => role !== waiting));
    for (const role of pending) {
      pending.delete(role);
      const offered = this.offersOf(role, waiting, offers);
      if (offers.get(role)?.size === offered.size) continue;
      offers.set(role, offered);
      for (const other of roles) if (offers.get(other)?.size !== 0) pending.add(other);
    }
    return [...offers.values()].some((offered) => offered.size > 0);
  }

  private offersOf(role: number, waiting: number, offers: ReadonlyMap<number, ReadonlySet<number>>): Set<number> {
    const { kind, peer, next, firstBranch, crashBranch, stopPlace, unreliable } = this.machine;
    const own = this.places.subarray(stopPlace[role], stopPlace[role + 1]);
    const possible = new Map<number, number>();
    for (const place of own) {
      const sending = kind[place] === SENDING;
      const mayBeStopped = peer[place] !== waiting && unreliable[peer[place]];
      const matched = kind[place] === CHOOSING || (offers.get(peer[place])?.has(sending ? ~role : role) ?? true);
      for (let branch = firstBranch[place]; branch < firstBranch[place + 1]; branch++) {
        if (branch === crashBranch[place] ? mayBeStopped : matched || (sending && mayBeStopped))
          possible.set(branch, place);
      }
    }
    const { of } = this.finder.find(own, own.length, (branch) => !possible.has(branch));
    const offered = new Set<number>();
    for (const [branch, place] of possible) {
      if (of[next[branch]] === of[place] && kind[place] !== CHOOSING)
        offered.add(kind[place] === SENDING ? peer[place] : ~peer[place]);
    }
    return offered;
  }
}
