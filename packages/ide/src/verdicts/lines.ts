import type { CheckResult, Property, Verdict } from '@crashstop/core';
import {
  describeRuleVerdict,
  describeVerdict,
  explainRule,
  PROPERTY_MEANINGS,
  resultOfRule,
  type ProtocolModel,
} from '@crashstop/language';

/** What a verdict is about. */
export type Claim = { readonly property: Property } | { readonly rule: string };

export interface VerdictLine {
  readonly claim: Claim;
  readonly verdict: Verdict;
  readonly isRequired: boolean;
  /** A mark and a few words. */
  readonly text: string;
  /** What a property means, or how a rule fares. */
  readonly meaning?: string;
  /** Whether there is a run to walk through. */
  readonly hasRun: boolean;
}

/** The properties, then the rules. */
export function verdictLines(model: ProtocolModel, result: CheckResult): VerdictLine[] {
  return [...propertyLines(model, result), ...model.rules.map(({ name }) => ruleLine(model, result, name))];
}

function propertyLines(model: ProtocolModel, result: CheckResult): VerdictLine[] {
  return model.checked.map((property) => {
    const verdict = result.properties[property]?.verdict ?? 'unknown';
    return {
      claim: { property },
      verdict,
      isRequired: model.required.includes(property),
      text: describeVerdict(model, result, property),
      meaning: PROPERTY_MEANINGS[property],
      hasRun: verdict === 'fails',
    };
  });
}

export function ruleLine(model: ProtocolModel, result: CheckResult, rule: string): VerdictLine {
  const { verdict, counterexample, witness } = resultOfRule(result, rule);
  return {
    claim: { rule },
    verdict,
    isRequired: true,
    text: describeRuleVerdict(result, rule),
    meaning: explainRule(model, result, rule)?.message,
    hasRun: (counterexample ?? witness) !== undefined,
  };
}
