import { WATCHING, type Machine, type Places } from '../machine.js';
import { hasRole, type Mentions, type RoleSet } from './mentions.js';
import type { Reduction } from './reduced-search.js';

/**
 * Runs only what one role is waiting for. Its *chain* is the role, its peer, that one's peer and so on. Only the last
 * two can move, and no step of anybody else changes a member of the chain, since each role has one peer at a time.
 * A role that is about to choose its receiver has no peer yet: it moves alone, whoever is ready, so the chain ends there.
 *
 * So in any run, the first move or crash of a member can be brought to the front: it has the same steps, and so the
 * same crashes for the budget, the same fairness and the same history for each role. Doing so again and again gives a
 * path of this graph, on which the role has its whole history, since only finitely many steps come before each of its own.
 * Hence the role's faults are all here; if it moves for ever, there is a cycle here; and if it starves on a fair run,
 * the path gets stuck or ends in a cycle without it. Conversely such a cycle is fair once the others run too, which
 * cannot help the role. If no moves can help it, then none of this graph can, and the other way round.
 *
 * **Queues** that are not `volatile` shorten the chain: it ends at a role that has a message to read or room to send,
 * whose moves nobody can change (see `OnePair`). A queue can be the focus too. While it is empty its chain is its
 * sender's, and otherwise its receiver's, so each message comes to its head here, and is read if the run reads it.
 *
 * **Several roots** have the union of their chains. The step brought to the front never passes another step of a root,
 * so the roots' steps keep their order.
 *
 * A role that cannot be reached from the roots by future mentions never joins the chain, and is forgotten. So is a
 * queue whose roles never mention each other again.
 */
export class Focus implements Reduction {
  private readonly chain: number[] = [];
  private readonly inChain: boolean[];
  private readonly rootRoles: readonly number[];
  private readonly otherQueues: readonly number[];
  private readonly relevant: RoleSet;
  private readonly pending: Int32Array;

  constructor(
    private readonly machine: Machine,
    private readonly mentions: Mentions,
    /** The roots. */
    readonly observed: readonly number[],
  ) {
    this.rootRoles = [...new Set(observed.flatMap((cell) => machine.rolesOf(cell)))];
    this.otherQueues = machine.inbox.flat().filter((queue) => !observed.includes(queue));
    this.inChain = machine.roles.map(() => false);
    this.relevant = new Int32Array(mentions.width);
    this.pending = new Int32Array(machine.roleCount);
  }

  select(places: Places): readonly number[] {
    const { chain, inChain, machine } = this;
    for (const role of chain) inChain[role] = false;
    chain.length = 0;
    for (const root of this.observed) {
      let role = root < machine.roleCount ? root : machine.awaited(places, root);
      for (; machine.kind[places[role]] >= WATCHING && !inChain[role]; role = machine.awaited(places, role)) {
        inChain[role] = true;
        chain.push(role);
      }
    }
    return chain;
  }

  forget(places: Places): void {
    const { machine, mentions } = this;
    this.forgetRoles(places);
    for (const queue of this.otherQueues) {
      if (places[queue] === 0) continue;
      const [from, to] = machine.rolesOf(queue);
      if (!mentions.has(places[from], to) && !mentions.has(places[to], from)) places[queue] = 0;
    }
  }

  private forgetRoles(places: Places): void {
    const { relevant, pending, machine } = this;
    const { sets, width } = this.mentions;
    for (let word = 0; word < width; word++) relevant[word] = 0;
    let count = 0;
    for (const role of this.rootRoles) {
      relevant[role >> 5] |= 1 << role;
      pending[count++] = role;
    }
    for (let index = 0; index < count && count < machine.roleCount; index++) {
      const set = places[pending[index]] * width;
      for (let word = 0; word < width; word++) {
        let fresh = sets[set + word] & ~relevant[word];
        relevant[word] |= fresh;
        for (; fresh !== 0; fresh &= fresh - 1) pending[count++] = 32 * word + 31 - Math.clz32(fresh & -fresh);
      }
    }
    if (count === machine.roleCount) return;
    for (let role = 0; role < machine.roleCount; role++)
      if (!hasRole(relevant, role)) places[role] = machine.stopPlace[role];
  }
}
