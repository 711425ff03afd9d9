import type { Outcome } from '@crashstop/language';

/**
 * `stale` is any time after an edit. It still has a result if the edit left the model as it was: results name
 * nodes, not lines, so they are right for the new text too.
 */
export interface Standing extends Outcome {
  readonly state: 'unchecked' | 'checking' | 'current' | 'stale';
  /** The verdicts on the properties, while the rules are still being checked. */
  readonly withoutRules?: Outcome;
}
