import type { Guard } from '../guard.js';
import { RECEIVING, type Machine, type Places, type StepCode } from '../machine.js';
import { take, takeStep } from '../replay.js';
import { EMPTY_TRAIL, extend, stepsOf, type Run, type Trail } from '../trail.js';

/**
 * Makes a fair run of one in which only some roles get their turn. The others run until they are stuck or go round a
 * loop of their own, which joins the run's loop. Loops cannot disturb each other: a role on a loop is always about to
 * deal with another role of that loop, or with a stopped one, and a loop reads all that it puts in a queue.
 */
export function completeFairly(machine: Machine, guard: Guard, run: Run): Run {
  const places = machine.initial.slice();
  for (const step of stepsOf(run.trail)) takeStep(machine, places, step);
  let { trail } = run;
  const loops: (readonly StepCode[])[] = [];
  const looping = new Set<number>();
  let loop = run.loop;
  do {
    loops.push(loop);
    for (const step of loop) looping.add(machine.leader(step)).add(machine.follower(step));
    const others = machine.roles.filter((role) => !looping.has(role));
    ({ trail, loop } = guard.scoped(() => runOn(machine, guard, places, others, trail)));
  } while (loop.length > 0);
  const cells = machine.waiters.filter((cell) => !looping.has(cell) && machine.kindOf(cell, places[cell]) >= RECEIVING);
  return { trail, loop: loops.flat(), cells };
}

/**
 * One run in which each role takes its first move, after as many crashes as can happen at the start, or after none. It
 * ends with no move, or in a loop; or is given up, if it is very long.
 */
export function plainRun(machine: Machine, guard: Guard, crashing: boolean): Pick<Run, 'trail' | 'loop'> | undefined {
  const places = machine.initial.slice();
  const victims = machine.roles.filter((role) => crashing && machine.canCrash(role, places[role]));
  const crashes = victims.slice(0, machine.budget).map((role) => ~role);
  for (const crash of crashes) takeStep(machine, places, crash);
  const most = crashes.length + 4 * machine.next.length;
  const run = guard.ifMemoryAllows(() =>
    runOn(machine, guard, places, machine.roles, crashes.reduce(extend, EMPTY_TRAIL), most),
  );
  return run && run.trail.length <= most ? run : undefined;
}

/** Moves `roles` until none of them can move, a state repeats, or the run is longer than `most`. */
function runOn(
  machine: Machine,
  guard: Guard,
  places: Places,
  roles: readonly number[],
  start: Trail,
  most = Infinity,
): Pick<Run, 'trail' | 'loop'> {
  const visited = new Map<string, Trail>();
  for (let trail = start; ;) {
    if (trail.length > most) return { trail, loop: [] };
    const key = places.join();
    const before = visited.get(key);
    if (before) return { trail: before, loop: stepsOf(trail).slice(before.length) };
    guard.reserve(key.length + 128);
    guard.work(key.length);
    visited.set(key, trail);
    let step: StepCode | undefined;
    for (let index = 0; index < roles.length && step === undefined; index++) step = take(machine, places, roles[index]);
    if (step === undefined) return { trail, loop: [] };
    trail = extend(trail, step);
  }
}
