import { ComponentFinder, Graph } from '../graph.js';
import type { Guard } from '../guard.js';
import { RECEIVING, SENDING, type Machine } from '../machine.js';

/**
 * Tries to show from the local types alone that no cycle leaves a role waiting. On a cycle of states, each role goes
 * round cycles of its own type; and each branch taken is matched by the peer on such a cycle, unless the peer is stopped.
 * The waiting role is not stopped and matches nothing. If striking out branches by these rules leaves none, there is no
 * such cycle.
 */
export function everyLoopMovesEveryone(machine: Machine, guard: Guard): boolean {
  const { kind, peer, next, firstBranch, crashBranch, stopPlace, roleCount } = machine;
  const types = new Graph(guard);
  for (let place = 0; place < kind.length; place++) {
    for (let branch = firstBranch[place]; branch < firstBranch[place + 1]; branch++) types.addEdge(next[branch], branch);
    types.closeVertex();
  }
  const finder = new ComponentFinder(types, guard);
  const places = Int32Array.from(kind.keys());

  function loopsWithout(waiting: number): boolean {
    const struck = new Uint8Array(next.length);
    // For each role, the peers that it may send to on a cycle, and as ~peer those it may receive from. Unknown at first.
    const offers = new Map([waiting, roleCount].map((role) => [role, new Set<number>()]));
    const pending = new Set(machine.roles.filter((role) => role !== waiting));
    for (const role of pending) {
      pending.delete(role);
      const own = places.subarray(stopPlace[role], stopPlace[role + 1]);
      for (const place of own) {
        const mayBeStopped = peer[place] !== waiting && peer[place] < roleCount && machine.unreliable[peer[place]];
        const matched = offers.get(peer[place])?.has(kind[place] === SENDING ? ~role : role) ?? true;
        for (let branch = firstBranch[place]; branch < firstBranch[place + 1]; branch++) {
          const possible = branch === crashBranch[place] ? mayBeStopped : matched || (kind[place] === SENDING && mayBeStopped);
          if (!possible) struck[branch] = 1;
        }
      }
      const { of } = finder.find(own, own.length, (branch) => struck[branch] === 1);
      const offered = new Set<number>();
      for (const place of own) {
        for (let branch = firstBranch[place]; branch < firstBranch[place + 1]; branch++) {
          if (!struck[branch] && of[next[branch]] === of[place]) offered.add(kind[place] === SENDING ? peer[place] : ~peer[place]);
        }
      }
      if (offers.get(role)?.size === offered.size) continue;
      offers.set(role, offered);
      for (const other of machine.roles) if (other !== waiting && offers.get(other)?.size !== 0) pending.add(other);
    }
    return [...offers.values()].some((offered) => offered.size > 0);
  }

  const everWaits = (role: number): boolean => kind.slice(stopPlace[role], stopPlace[role + 1]).some((at) => at >= RECEIVING);
  return !machine.roles.some((role) => everWaits(role) && loopsWithout(role));
}
