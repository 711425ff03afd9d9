import type { Property } from '../../model/properties.js';
import type { Findings } from '../findings.js';
import type { Guard } from '../guard.js';
import { Machine, RECEIVING, STOPPED } from '../machine.js';
import { Pairs } from './pairs.js';
import { mayLoop, mayStarve } from './waits.js';

/** For a property, the only roles at which it can still fail. */
export type Suspects = ReadonlyMap<Property, ReadonlySet<number>>;

class OutOfWork extends Error {}

/**
 * Proves what it can of a protocol without queues from its {@link Pairs}, with no search of states. It gives up after
 * `work`, in units of about a nanosecond.
 */
export function proveFromPairs(machine: Machine, guard: Guard, findings: Findings, work: number): Suspects {
  const suspects = new Map<Property, ReadonlySet<number>>();
  const suspect = (property: Property, roles: ReadonlySet<number>): void => {
    suspects.set(property, roles);
    if (roles.size === 0) findings.prove(property);
  };
  const spend = (amount: number): void => {
    guard.work(amount / 16);
    if ((work -= amount) < 0) throw new OutOfWork();
  };
  try {
    guard.scoped(() => {
      // On a machine of its own, which notes branches as used that perhaps no run takes.
      const pairs = new Pairs(new Machine(machine.protocol), guard, spend);
      // The searches will now pass over some roles, so only what the pairs rule out is known to be unused.
      pairs.machine.used.forEach((used, branch) => (machine.used[branch] ||= used));
      suspect('safe', pairs.faulty);
      suspect('live', mayStarve(pairs));
      if (suspects.get('live')?.size !== 0) return;
      findings.prove('weakly-live');
      findings.prove('deadlock-free');
      const living = machine.roles.map((role) =>
        pairs.placesOf(role).filter((place) => machine.kind[place] !== STOPPED),
      );
      if (!living.some((places) => mayLoop(pairs, places, () => true))) findings.prove('terminating');
      // Without a deadlock, there is a move for as long as somebody waits.
      const alwaysWaits = (role: number): boolean =>
        pairs.placesOf(role).every((place) => machine.kind[place] >= RECEIVING);
      if (machine.roles.some(alwaysWaits)) findings.prove('never-terminating');
    });
  } catch (error) {
    if (!(error instanceof OutOfWork)) throw error;
  }
  return suspects;
}
