import type { PropertyResult, RuleResult } from './result.js';

/** A verdict on unbounded queues with what it rests on, as in "holds for every capacity, as no queue passes 2". */
export function describeBasis({ verdict, basis }: PropertyResult | RuleResult): string | undefined {
  if (!basis) return undefined;
  const { kind, capacity } = basis;
  if (kind === 'searched') {
    return capacity === 0
      ? 'unknown: a limit came before even queues of 1 were searched'
      : `unknown: searched with queues of up to ${capacity}, but they can grow longer`;
  }
  if (kind === 'safe-and-live') {
    const range = capacity > 1 ? ` from ${capacity} up` : '';
    return `${verdict} for every capacity${range}, as it is safe and live with \`queues ${capacity}\``;
  }
  // With less room than the queues take up, a sender may be stuck.
  return `${verdict} for every capacity${capacity > 1 ? ` from ${capacity} up` : ''}, as no queue passes ${capacity}`;
}
