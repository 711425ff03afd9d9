import type { Property } from '../../model/properties.js';
import type { Findings } from '../findings.js';
import type { Guard } from '../guard.js';
import { RECEIVING, STOPPED, type Machine } from '../machine.js';
import { Pairs } from './pairs.js';
import { mayLoop, mayStarve } from './waits.js';

/** For a property, the only roles at which it can still fail. */
export type Suspects = ReadonlyMap<Property, ReadonlySet<number>>;

class OutOfWork extends Error {}

/**
 * Proves what it can of a protocol without queues from its {@link Pairs}, with no search of states. It gives up after
 * `work`, in units of about a nanosecond. The machine notes each move that the pairs allow as used, so the branches
 * that it still has as unused are so, even if no search visits them.
 */
export function proveFromPairs(machine: Machine, guard: Guard, findings: Findings, work: number): Suspects {
  const suspects = new Map<Property, ReadonlySet<number>>();
  const spend = (amount: number): void => {
    guard.work(amount / 16);
    if ((work -= amount) < 0) throw new OutOfWork();
  };
  try {
    guard.ifMemoryAllows(() => {
      const pairs = new Pairs(machine, guard, spend);
      findings.limitFaultsTo(pairs.faults.keys());
      suspects.set('safe', new Set(pairs.faults.values()));
      const { starving, stuck } = mayStarve(pairs);
      suspects.set('live', starving);
      if (stuck.size > 0) return;
      findings.prove('deadlock-free');
      if (starving.size === 0) for (const property of ['live', 'weakly-live'] as const) findings.prove(property);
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
