import { WATCHING, type Machine, type Places } from '../machine.js';
import { hasRole, type Mentions, type RoleSet } from './mentions.js';
import type { Reduction } from './reduced-search.js';

/**
 * Runs only what one role is waiting for. Its *chain* is the role, its peer, that one's peer and so on. Only the last
 * two can move, and no step of anybody else changes a member of the chain, since each role has one peer at a time.
 *
 * So in any run, the first move or crash of a member can be brought to the front: it has the same steps, and so the
 * same crashes for the budget, the same fairness and the same history for each role. Doing so again and again gives a
 * path of this graph, on which the role has its whole history, since only finitely many steps come before each of its own.
 * Hence the role's faults are all here; if it moves for ever, there is a cycle here; and if it starves on a fair run,
 * the path gets stuck or ends in a cycle without it. Conversely such a cycle is fair once the others run too, which
 * cannot help the role. If no moves can help it, then none of this graph can, and the other way round.
 *
 * A role that cannot be reached from it by future mentions never joins the chain, and is forgotten.
 */
export class Focus implements Reduction {
  readonly observed: readonly number[];
  private readonly chain: number[] = [];
  private readonly inChain: boolean[];
  private readonly relevant: RoleSet;
  private readonly pending: Int32Array;

  constructor(
    private readonly machine: Machine,
    private readonly mentions: Mentions,
    private readonly role: number,
  ) {
    this.observed = [role];
    this.inChain = machine.roles.map(() => false);
    this.relevant = new Int32Array(mentions.width);
    this.pending = new Int32Array(machine.roleCount);
  }

  select(places: Places): readonly number[] {
    const { chain, inChain } = this;
    const { kind, peer } = this.machine;
    for (const role of chain) inChain[role] = false;
    chain.length = 0;
    for (let role = this.role; kind[places[role]] >= WATCHING && !inChain[role]; role = peer[places[role]]) {
      inChain[role] = true;
      chain.push(role);
    }
    return chain;
  }

  forget(places: Places): void {
    const { relevant, pending, machine } = this;
    const { sets, width } = this.mentions;
    for (let word = 0; word < width; word++) relevant[word] = 0;
    relevant[this.role >> 5] = 1 << this.role;
    pending[0] = this.role;
    let count = 1;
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
