import { PROPERTIES, withAssumptions, type CheckResult, type Property, type Protocol } from '@crashstop/core';
import type { ProtocolModel } from '@crashstop/language';
import type { Budget } from '../search/budget.js';

/** What a repair of one protocol is held to. */
export class Goals {
  /** What is checked: the required properties, and the two without which a repair is no use. */
  readonly checked: readonly Property[];
  /** Those of them that hold before anything goes wrong. No new branch can mend the rest. */
  readonly properties: readonly Property[];
  private readonly rules: readonly string[];

  /** With `mends`, the protocol is also to be rid of mismatches and deadlocks that need no crash. */
  constructor(
    { protocol, required }: ProtocolModel,
    private readonly budget: Budget,
    mends = false,
  ) {
    this.checked = PROPERTIES.filter((each) => required.includes(each) || each === 'deadlock-free' || each === 'live');
    const { properties, rules = {} } = this.check(withAssumptions(protocol, { maxCrashes: 0 }));
    this.properties = this.checked.filter(
      (each) => properties[each]?.verdict !== 'fails' || (mends && (each === 'safe' || each === 'deadlock-free')),
    );
    this.rules = Object.keys(rules).filter((name) => rules[name].verdict !== 'fails');
  }

  check(protocol: Protocol): CheckResult {
    return this.budget.check(protocol, this.checked, true);
  }

  unmet({ properties }: CheckResult): Property[] {
    return this.properties.filter((each) => properties[each]?.verdict === 'fails');
  }

  /** The rules that held with every role reliable, and fail now. */
  brokenRules({ rules = {} }: CheckResult): string[] {
    return this.rules.filter((name) => rules[name]?.verdict === 'fails');
  }

  areMetBy(protocol: Protocol): boolean {
    const result = this.check(protocol);
    return this.shortfall(result).every((count) => count === 0) && this.brokenRules(result).length === 0;
  }

  /** How far a result is from the goals, to compare with `compareRanks`. */
  shortfall(result: CheckResult): number[] {
    const open = this.properties.filter((each) => result.properties[each]?.verdict !== 'holds');
    return [result.unsafePlaces.length, this.unmet(result).length, open.length];
  }
}
