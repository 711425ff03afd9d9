import type { Guard } from '../guard.js';
import { WATCHING, type Machine } from '../machine.js';

/** A set of roles, one bit each. */
export type RoleSet = Int32Array;

export function hasRole(set: RoleSet, role: number): boolean {
  return (set[role >> 5] & (1 << role)) !== 0;
}

/**
 * For each place, the peers of all the actions that its role may still come to. The set only shrinks along a run.
 * A `choose` has those of all the sends that it leads to.
 */
export class Mentions {
  /** The words in a set. */
  readonly width: number;
  /** The set of place p starts at `p * width`. */
  readonly sets: Int32Array;

  constructor(machine: Machine, guard: Guard) {
    const { kind, peer, firstBranch, next, roleCount } = machine;
    this.width = (roleCount + 31) >> 5;
    this.sets = guard.allocate(kind.length * this.width);
    const sources = kind.map((): number[] => []);
    for (let place = 0; place < kind.length; place++) {
      for (let branch = firstBranch[place]; branch < firstBranch[place + 1]; branch++)
        sources[next[branch]].push(place);
    }
    for (let start = 0; start < kind.length; start++) {
      const role = peer[start];
      if (kind[start] < WATCHING || role === roleCount) continue;
      const pending = [start];
      for (let place = pending.pop(); place !== undefined; place = pending.pop()) {
        guard.work(1);
        const word = place * this.width + (role >> 5);
        if (this.sets[word] & (1 << role)) continue;
        this.sets[word] |= 1 << role;
        for (const source of sources[place]) pending.push(source);
      }
    }
  }

  has(place: number, role: number): boolean {
    return (this.sets[place * this.width + (role >> 5)] & (1 << role)) !== 0;
  }
}
