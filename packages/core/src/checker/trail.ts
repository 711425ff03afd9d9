import type { Step } from '../semantics/steps.js';
import type { Machine, StepCode } from './machine.js';
import type { Counterexample } from './result.js';

/** A path from the start, last step first. Paths share their beginnings, so many long ones take little room. */
export type Trail = { readonly step: StepCode; readonly before: Trail } | null;

/** A counterexample in the engine's terms. */
export interface Run {
  readonly trail: Trail;
  readonly loop: readonly StepCode[];
  readonly roles: readonly string[];
}

export function stepsOf(trail: Trail): StepCode[] {
  const steps: StepCode[] = [];
  for (let link = trail; link; link = link.before) steps.push(link.step);
  return steps.reverse();
}

/** Steps are spelt out when first read: a protocol with thousands of unsafe places has as many long paths. */
export function toCounterexample(machine: Machine, { trail, loop, roles }: Run): Counterexample {
  let steps: Step[] | undefined;
  return {
    get steps() {
      return (steps ??= [...stepsOf(trail), ...loop].map((step) => machine.describe(step)));
    },
    loopStart: loop.length > 0 ? stepsOf(trail).length : null,
    roles,
  };
}
