import { STANDARD_PROPERTIES, type Property } from '../model/properties.js';
import { withAssumptions } from '../model/protocol.js';
import { Findings } from './findings.js';
import { FullSearch } from './full-search.js';
import { questionsOf } from './goals.js';
import { LimitReached, untilLimit, type Guard } from './guard.js';
import type { Machine } from './machine.js';
import { borrowVerdicts, PREMISES } from './queues/more-room.js';
import { machineOf } from './queues/queue-machine.js';
import { ReducedCheck } from './reductions/reduced-check.js';
import type { Schedule } from './schedule.js';

/** What the parts of one check share. */
export interface Job {
  readonly machine: Machine;
  readonly guard: Guard;
  readonly schedule: Schedule;
  readonly reduction: boolean;
}

/** Decides the properties of a protocol whose queues, if any, are bounded. What is found before a limit is kept. */
export function decideProperties(job: Job, findings: Findings, triesLessRoom = true): void {
  const { machine, guard, schedule } = job;
  const { properties } = findings;
  const { queues } = machine.protocol;
  const full = new FullSearch(machine, guard, questionsOf(properties));

  /** True if the full search finished in its turns. */
  function reduce(): boolean {
    if (full.advance(schedule.fullHeadStart)) return true;
    findings.collect(full);
    const capacity = triesLessRoom && typeof queues?.capacity === 'number' ? queues.capacity : 0;
    for (let less = 0; less < capacity && !decideWithRoomFor(less, job, findings);) less = Math.max(1, 2 * less);
    const before = guard.states - full.size;
    const reduced = new ReducedCheck(machine, guard, findings, schedule).run();
    while (!reduced.next().done) {
      if (full.advance(schedule.fullHeadStart + schedule.pace * (guard.states - before - full.size))) return true;
    }
    for (const property of properties) if (findings.holds(property)) full.dismiss(property);
    return false;
  }

  const limit = untilLimit(() => {
    // No reduction has an argument for volatile queues, where what a role sees does depend on timing.
    if (job.reduction && !queues?.volatile && reduce()) return;
    full.finish(schedule.minimalUpTo, Infinity, () => {
      if (findings.premises.length > 0) findings.collect(full);
      for (const property of properties) if (!findings.isOpen(property)) full.dismiss(property);
    });
  });
  if (limit === 'states') untilLimit(() => full.analyseLayer());
  findings.collect(full);
  if (full.complete) for (const property of properties) findings.prove(property);
  if (limit) throw new LimitReached(limit);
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
