import type { Machine, StepCode } from '../machine.js';
import type { Monitor } from '../monitor.js';

/** One code for each of the machine's steps that a rule could tell apart. */
export function distinctSteps(machine: Machine): StepCode[] {
  return [...new Map([...machine.steps()].map((step) => [JSON.stringify(machine.describe(step)), step])).values()];
}

/**
 * A few roles, one of which takes part in each step that the monitor sees. A `Focus` on them decides the rule.
 *
 * It keeps those roles' steps, and their order. What it moves or leaves out the monitor does not see, nor can it tell a
 * send from a lost message. So the same watches come up, which settles `never`, `possibly` and whether `after` happens.
 * A fair run that leaves an `eventually` armed has a path that does, and that gets stuck or is fair too, since a pair
 * stays in the chain until it moves. Conversely, after such a path the other roles can run fairly, unseen.
 */
export function rootsOf(machine: Machine, monitor: Monitor, steps: readonly StepCode[]): number[] {
  const groups = steps
    .filter((step) => monitor.sees(step))
    .map((step) =>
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
