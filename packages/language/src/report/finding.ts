import type { Property } from '@crashstop/core';
import type { ProtocolModel } from '../analysis/protocol-model.js';
import type { Problem, Related } from '../problems/problem.js';
import { listOf } from '../problems/wording.js';
import { shownSteps, type Explanation } from './explain.js';

export interface Failure {
  readonly model: ProtocolModel;
  /** Every property that this one cause breaks. */
  readonly properties: readonly Property[];
  /** The names of the rules that it breaks. */
  readonly rules: readonly string[];
  readonly explanation: Explanation;
  /** The least `queues N` that would mend it, and all else, if there is one. */
  readonly enoughCapacity?: number;
}

/** A problem, with the run that shows it if the checker found it. */
export interface Finding extends Problem {
  readonly failure?: Failure;
}

/** What follows "This breaks". */
export function describeBroken({ properties, rules }: Failure): string {
  return listOf([...properties, ...rules.map((name) => `the rule ${name}`)]);
}

/** The steps of a finding's trace, numbered, then the other places that play a part. */
export function relatedPlaces({ failure, related = [] }: Finding): Related[] {
  const steps = failure ? shownSteps(failure.explanation) : [];
  return [
    ...steps.map(({ number, text, location, loops }) => ({
      location,
      message: `${number}. ${text}${loops ? ' (repeats for ever)' : ''}`,
    })),
    ...related,
  ];
}
