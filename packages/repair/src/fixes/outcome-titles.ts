import type { CheckResult, Property } from '@crashstop/core';
import { countOf, listOf } from '@crashstop/language';

const WAITING: readonly Property[] = ['live', 'weakly-live', 'strongly-live'];

/** What a repair achieves, for the end of its title. It claims only what the checker has shown. */
export function describeAchievement(result: CheckResult, properties: readonly Property[]): string {
  const verdict = (property: Property): string | undefined => result.properties[property]?.verdict;
  const rolesOf = (property: Property): string => {
    const outcome = result.properties[property];
    return listOf(outcome?.verdict === 'fails' ? outcome.counterexample.roles : [], 'and', 3);
  };
  if (properties.every((property) => verdict(property) === 'holds')) return 'all properties hold';
  if (verdict('safe') === 'unknown') return 'too large to check in time';
  if (verdict('safe') === 'fails') {
    const missing = result.unsafePlaces.filter(({ fault }) => fault.kind === 'missing-crash-branch');
    const mismatch = result.unsafePlaces.find(({ fault }) => fault.kind !== 'missing-crash-branch');
    if (mismatch) return `unsafe, as ${mismatch.fault.peer} can get a message that it does not expect`;
    return `still unsafe at ${countOf(missing.length, 'other receive')}`;
  }
  if (verdict('deadlock-free') === 'fails') return `safe, but ${rolesOf('deadlock-free')} can still deadlock`;
  const starving = WAITING.find((property) => verdict(property) === 'fails');
  if (starving) return `safe, but ${rolesOf(starving)} can still wait for ever`;
  const failing = properties.filter((property) => verdict(property) === 'fails');
  return failing.length > 0 ? `safe, but not ${listOf(failing, 'or')}` : 'safe; the rest is too large to check in time';
}
