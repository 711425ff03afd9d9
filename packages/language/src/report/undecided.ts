import type { Basis, CheckResult, Limit } from '@crashstop/core';
import { countOf } from '../problems/wording.js';

const OTHER_WAYS = 'bound the crashes with `tolerates`, or mark more roles reliable';
const raise = (flag: string, setting: string): string =>
  `Raise the limit (\`${flag}\`, or the setting \`crashstop.check.${setting}\`), ${OTHER_WAYS}.`;

const LIMITS_HIT: Readonly<Record<Limit, { readonly reason: string; readonly advice: string }>> = {
  states: { reason: 'reached its limit on states', advice: raise('--max-states', 'maxStates') },
  time: { reason: 'ran out of time', advice: raise('--timeout', 'timeout') },
  memory: { reason: 'reached its limit on memory', advice: raise('--max-memory', 'maxMemory') },
  capacity: { reason: 'gave up on queues that keep growing', advice: 'Give them a capacity, as in `queues 4`.' },
  cancelled: { reason: 'was cancelled', advice: 'Check again.' },
};

export function describeLimit({ limit, states }: CheckResult): string {
  return `the check ${LIMITS_HIT[limit ?? 'cancelled'].reason} after ${countOf(states, 'state')}`;
}

/** `claim` is what is not known, as in "Dns is live". */
export function describeUndecided(claim: string, result: CheckResult, basis: Basis | undefined): string {
  const searched =
    basis?.kind === 'searched' && basis.capacity > 0
      ? `, having looked at queues of up to ${basis.capacity.toLocaleString('en')}`
      : '';
  const { advice } = LIMITS_HIT[searched ? 'capacity' : (result.limit ?? 'cancelled')];
  return `It is unknown whether ${claim}: ${describeLimit(result)}${searched}. ${advice}`;
}
