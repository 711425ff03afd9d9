import { isEvent } from '../../semantics/monitor.js';
import type { Machine, StepCode } from '../machine.js';
import type { Monitor } from '../monitor.js';

const MAX_ROOT_SETS = 10_000;

/** One code for each of the machine's steps that a rule could tell apart. */
export function distinctSteps(machine: Machine): StepCode[] {
  return [...new Map([...machine.steps()].map((step) => [JSON.stringify(machine.describe(step)), step])).values()];
}

/**
 * The roots on which a `Focus` decides a rule: a few roles, one of which takes part in each step that the monitor sees.
 *
 * It keeps those roles' steps, and their order. What it moves or leaves out the monitor does not see, nor can it tell a
 * send from a lost message. So the same watches come up, which settles `never`, `possibly` and whether `after` happens.
 * A fair run that leaves an `eventually` armed has a path that does, and that gets stuck or is fair too, since a pair
 * stays in the chain until it moves. Conversely, after such a path the other roles can run fairly, unseen.
 *
 * With no `after` or `until`, order does not matter to a `never` or `possibly`, and further events do no harm. One step
 * for each event is enough then, so there is a small set of roots for each way to pick them, and a run is in one of these.
 */
export function rootSetsOf(machine: Machine, monitor: Monitor, steps: readonly StepCode[]): number[][] {
  const { mode, after, until, events } = monitor.rule;
  const seen = steps.filter((step) => monitor.sees(step));
  const roots = rolesIn(machine, seen);
  if (mode === 'eventually' || after || until || roots.length <= events.length) return [roots];
  const choices = events.map((event) =>
    rolesIn(
      machine,
      seen.filter((step) => isEvent(event, machine.describe(step))),
    ),
  );
  if (choices.reduce((product, { length }) => product * length, 1) > MAX_ROOT_SETS) return [roots];
  const sets = choices.reduce<number[][]>(
    (partial, roles) =>
      partial.flatMap((set) => roles.map((role) => [...new Set([...set, role])].sort((a, b) => a - b))),
    [[]],
  );
  return [...new Map(sets.map((set) => [set.join(), set])).values()];
}

/** A few roles, one of which takes part in each step. */
function rolesIn(machine: Machine, steps: readonly StepCode[]): number[] {
  const groups = steps.map((step) =>
    [...new Set([machine.leader(step), machine.follower(step)])].filter((cell) => cell < machine.roleCount),
  );
  const counts = machine.roles.map(() => 0);
  for (const role of groups.flat()) counts[role]++;
  const roots = new Set<number>();
  for (const group of groups.sort((a, b) => a.length - b.length)) {
    if (!group.some((role) => roots.has(role))) roots.add(group.sort((a, b) => counts[b] - counts[a])[0]);
  }
  return [...roots];
}
