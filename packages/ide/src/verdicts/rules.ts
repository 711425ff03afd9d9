import type { RuleResult } from '@crashstop/core';
import { locate, resultOfRule, type RuleSite } from '@crashstop/language';
import type { Range } from 'vscode-languageserver-types';
import { ruleLine, type VerdictLine } from './lines.js';
import type { Standing } from './standing.js';

export interface RuleSummary {
  readonly protocol: string;
  /** Of the rule's name. */
  readonly range: Range;
  readonly title: string;
  /** Absent unless there is a verdict for the text as it is. */
  readonly line?: VerdictLine;
}

const WITHOUT_VERDICT = { checking: 'checking…', stale: 'stale', unchecked: 'not checked', current: '? unknown' };

export function summariseRule({ model, result, state }: Standing, { name, declaration }: RuleSite): RuleSummary {
  const place = { protocol: model.name, range: locate({ node: declaration, property: 'name' }).range };
  return state === 'current' && result
    ? {
        ...place,
        title: titleOf(
          resultOfRule(result, name),
          model.protocol.rules?.find((rule) => rule.name === name)?.cases.length,
        ),
        line: ruleLine(model, result, name),
      }
    : { ...place, title: WITHOUT_VERDICT[state] };
}

function titleOf({ verdict, counterexample, witness, unreached }: RuleResult, cases = 1): string {
  if (verdict === 'unknown') return '? unknown';
  if (verdict === 'fails') return counterexample ? '✗ broken: show the run' : '✗ broken';
  if (unreached.length >= cases) return '✓ holds, but is never armed';
  return witness ? '✓ holds: show a run' : '✓ holds';
}
