import { STANDARD_PROPERTIES, type Property } from '../../model/properties.js';
import type { Findings } from '../findings.js';
import type { Machine, StepCode } from '../machine.js';
import { take, takeStep } from '../replay.js';
import { EMPTY_TRAIL, extend, stepsOf, type Run } from '../trail.js';

export const PREMISES: readonly Property[] = ['safe', 'live'];

interface Checked {
  readonly machine: Machine;
  readonly findings: Findings;
}

/**
 * Without `volatile`, a protocol that is safe and live at one capacity, 0 included, has the same five standard verdicts
 * at every larger one, and unbounded.
 *
 * Call the sequence of branches that a role takes its *history*. A role reads one queue at a time, and detects a crash
 * only after all that the peer sent; so the histories are fixed by each role's choices and by the point in its history
 * at which it crashes. Take any run R with more room, made fair, and play the same choices and crash points fairly with
 * less, as S. Each step of R has its match in S, by induction on R. A choice needs nobody. A sender is waiting in S, so
 * it moves, as S is live; and with R's label, as S is safe. For a receive or a detection, the peer's part is in S
 * already. Conversely R has each step of S, since it is fair and has the room. So R and S have the same histories, the
 * same crashes and the same messages unread. A role or message that starves in R then starves in S; a message refused in
 * R, or a crash unhandled, is so in S; and R is endless just if S is. Lastly a run with less room is one with more.
 *
 * So the same branches are used, too. Nothing follows for rules or `strongly-live`, which depend on the order of steps.
 */
export function borrowVerdicts(smaller: Checked, { machine, findings }: Checked): void {
  for (const property of [...STANDARD_PROPERTIES, 'weakly-live'] as const) {
    const run = smaller.findings.runAgainst(property);
    if (smaller.findings.holds(property)) findings.prove(property);
    else if (run)
      findings.refute(property, smaller.machine.protocol.queues ? run : overQueues(run, smaller.machine, machine));
  }
  smaller.machine.used.forEach((used, branch) => (machine.used[branch] ||= used));
}

/** A run by rendezvous, with each message read as soon as it is sent. Both machines number the branches alike. */
function overQueues({ trail, loop, cells }: Run, rendezvous: Machine, machine: Machine): Run {
  const places = machine.initial.slice();
  const split = (step: StepCode): StepCode[] => {
    takeStep(machine, places, step);
    const receiver = rendezvous.follower(step);
    return receiver === rendezvous.leader(step) ? [step] : [step, take(machine, places, receiver) as StepCode];
  };
  return { trail: stepsOf(trail).flatMap(split).reduce(extend, EMPTY_TRAIL), loop: loop.flatMap(split), cells };
}
