import { STANDARD_PROPERTIES, type Property } from '../model/properties.js';
import { withAssumptions } from '../model/protocol.js';
import { Findings } from './findings.js';
import { FullSearch } from './full-search.js';
import { questionsOf } from './goals.js';
import { LimitReached, untilLimit, type Guard } from './guard.js';
import type { Machine } from './machine.js';
import { proveFromPairs } from './proof/proof.js';
import { borrowVerdicts, PREMISES } from './queues/more-room.js';
import { machineOf } from './queues/queue-machine.js';
import { ReducedCheck } from './reductions/reduced-check.js';
import type { Schedule } from './schedule.js';

const USUAL_PLACES = 2048;

/** What the parts of one check share. */
export interface Job {
  readonly machine: Machine;
  readonly guard: Guard;
  readonly schedule: Schedule;
  readonly reduction: boolean;
}

/**
 * Decides the properties of a protocol whose queues, if any, are bounded. What is found before a limit is kept. After
 * the full search's head start comes the proof from pairs, or for queues a check with less room. What they leave open
 * goes to the reduced searches, in turns with the full one, which lastly looks for more direct counterexamples.
 */
export function decideProperties(job: Job, findings: Findings, triesLessRoom = true): void {
  const { machine, guard, schedule } = job;
  const { properties } = findings;
  const { queues } = machine.protocol;
  const earlier = guard.states;
  const full = new FullSearch(machine, guard, questionsOf(properties));

  const fewest = fewestStates(machine);
  /**
   * What is refuted stays with the full search while that may find a more direct run. In a protocol that is known to be
   * large, a mere loop or halt is not worth it.
   */
  const isDone = (property: Property): boolean =>
    findings.holds(property) ||
    (!findings.isOpen(property) &&
      (property.endsWith('terminating') ? Math.max(fewest, full.size) : full.size) > schedule.minimalUpTo);
  const review = (): void => {
    findings.collect(full);
    for (const property of properties) if (isDone(property)) full.dismiss(property);
  };
  /** True once the full search has nothing more to do. */
  const advanceFull = (states: number): boolean => {
    review();
    // The other searches must not use up the states that would have been enough for this one.
    return guard.countingOnly(
      () => earlier + full.size,
      () => full.finish(schedule.minimalUpTo, states, review),
    );
  };

  /** Pauses with the size that the full search may then grow to. */
  function* shortcuts(): Generator<number> {
    const suspects = queues ? undefined : proveFromPairs(machine, guard, findings, schedule.proofWork);
    const capacity = triesLessRoom && typeof queues?.capacity === 'number' ? queues.capacity : 0;
    for (let less = 0; less < capacity && !decideWithRoomFor(less, job, findings);) less = Math.max(1, 2 * less);
    const pace = fewest > guard.maxStates ? schedule.pace : schedule.fullPace;
    const before = guard.states - full.size + schedule.reducedHeadStart;
    for (const wanted of new ReducedCheck(machine, guard, findings, schedule, suspects).run())
      yield schedule.fullHeadStart + pace * (guard.states - full.size - before + wanted);
  }

  /** Nothing once they are done, or have run out of room that the full search may do without. */
  function takeTurn(turns: Generator<number>): number | undefined {
    let size: number | undefined;
    const limit = untilLimit(() => (size = turns.next().value as number | undefined));
    if (limit && limit !== 'states' && limit !== 'memory') throw new LimitReached(limit);
    return size;
  }

  const limit = untilLimit(() => {
    // No reduction has an argument for volatile queues, where what a role sees does depend on timing.
    if (job.reduction && !queues?.volatile) {
      // Long types may be all that makes the states many, and they make the proof slow.
      if (full.advance(schedule.fullHeadStart * Math.max(1, machine.kind.length / USUAL_PLACES))) return;
      findings.collect(full);
      const turns = shortcuts();
      for (let size = takeTurn(turns); size !== undefined; size = takeTurn(turns)) if (advanceFull(size)) return;
    }
    advanceFull(Infinity);
  });
  if (limit === 'states') untilLimit(() => full.analyseLayer());
  findings.collect(full);
  if (full.complete) for (const property of properties) findings.prove(property);
  if (limit) throw new LimitReached(limit);
}

/** Each set of roles that can crash at the start gives a state. */
function fewestStates(machine: Machine): number {
  const roles = machine.roles.filter((role) => machine.canCrash(role, machine.initial[role])).length;
  let states = 1;
  for (let crashes = 0, sets = 1; crashes < machine.budget; crashes++)
    states += sets *= (roles - crashes) / (crashes + 1);
  return states;
}

/**
 * Checks the protocol at a smaller capacity, and takes over the verdicts if it is safe and live there. True if that
 * leaves nothing that another capacity could settle. Not for `volatile` queues.
 */
export function decideWithRoomFor(capacity: number, job: Job, findings: Findings): boolean {
  const { guard, schedule } = job;
  const open = (property: Property): boolean => findings.isOpen(property);
  if (PREMISES.some((premise) => findings.fails(premise))) return true;
  const wanted = STANDARD_PROPERTIES.filter(open);
  if (wanted.length === 0 && !open('weakly-live')) return true;
  const machine = machineOf(withAssumptions(job.machine.protocol, { queues: capacity }), guard);
  const found = new Findings([...new Set([...PREMISES, ...wanted])], PREMISES);
  guard.scoped(() => decideProperties({ ...job, machine, schedule: { ...schedule, minimalUpTo: 0 } }, found, false));
  if (!PREMISES.every((premise) => found.holds(premise))) return false;
  borrowVerdicts({ machine, findings: found }, { machine: job.machine, findings });
  return true;
}
