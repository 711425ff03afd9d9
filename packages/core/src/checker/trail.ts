import type { Step } from '../semantics/steps.js';
import { isCrash, type Machine, type StepCode } from './machine.js';
import type { Counterexample } from './result.js';

/** A path from the start, last step first. Paths share their beginnings, so many long ones take little room. */
export interface Trail {
  readonly step: StepCode;
  readonly before: Trail | null;
  readonly length: number;
  readonly crashes: number;
}

export const EMPTY_TRAIL: Trail = { step: 0, before: null, length: 0, crashes: 0 };

/** A counterexample in the engine's terms. */
export interface Run {
  readonly trail: Trail;
  readonly loop: readonly StepCode[];
  /** Those at fault or left waiting. */
  readonly cells: readonly number[];
}

export function extend(before: Trail, step: StepCode): Trail {
  return { step, before, length: before.length + 1, crashes: before.crashes + (isCrash(step) ? 1 : 0) };
}

/** The more direct path first: fewer crashes, then fewer steps. */
export function compareTrails(a: Trail, b: Trail): number {
  return a.crashes - b.crashes || a.length - b.length;
}

export function stepsOf(trail: Trail): StepCode[] {
  const steps: StepCode[] = [];
  for (let link = trail; link.before; link = link.before) steps.push(link.step);
  return steps.reverse();
}

/** Steps are spelt out when first read: a protocol with thousands of unsafe places has as many long paths. */
export function toCounterexample(
  machine: Machine,
  { trail, loop, cells }: Run,
  blame = machine.blame(cells),
): Counterexample {
  let steps: Step[] | undefined;
  return {
    get steps() {
      return (steps ??= [...stepsOf(trail), ...loop].map((step) => machine.describe(step)));
    },
    loopStart: loop.length > 0 ? trail.length : null,
    ...blame,
  };
}
