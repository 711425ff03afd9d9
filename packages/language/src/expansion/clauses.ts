import type { Protocol, Queues } from '@crashstop/core';
import type * as ast from '../generated/ast.js';
import { LIMITS } from '../limits.js';
import { UNBOUND } from '../problems/bindings.js';
import type { Evaluator } from './evaluator.js';

/** What the clauses after a protocol's roles say of crashes and queues. */
export function expandClauses(
  { budgets, queues: clauses }: ast.ProtocolDeclaration,
  evaluator: Evaluator,
): Pick<Protocol, 'maxCrashes' | 'queues'> {
  const capacities = clauses.filter(({ unbounded, capacity }) => unbounded || capacity);
  if (budgets.length > 1) evaluator.report('syntax', budgets[1], UNBOUND, 'A protocol has one `tolerates`.');
  if (capacities.length > 1) evaluator.report('bad-queues', capacities[1], UNBOUND, 'A protocol has one `queues`.');
  const volatile = clauses.find((clause) => clause.volatile);
  const capacity = capacities.length > 0 ? capacityOf(capacities[0], evaluator) : 0;
  if (volatile && capacity === 0) {
    const message =
      '`volatile` says that queued messages can die with their sender, but there are no queues. Write `queues 1 volatile`.';
    evaluator.report('bad-queues', { node: volatile, keyword: 'volatile' }, UNBOUND, message);
  }
  return {
    maxCrashes: budgets.length > 0 ? crashesOf(budgets[0], evaluator) : null,
    ...(capacity ? { queues: { capacity, volatile: volatile !== undefined } } : {}),
  };
}

function crashesOf({ count }: ast.Budget, evaluator: Evaluator): number {
  // A budget that no protocol could spend is as good as any other.
  if (count.$type === 'NumberLiteral' && /^\d+$/.test(count.text))
    return Math.min(Number(count.text), Number.MAX_SAFE_INTEGER);
  if (count.$type === 'NumberLiteral')
    evaluator.report('syntax', count, UNBOUND, 'Expected a whole number of crashes.');
  const crashes = count.$type === 'NumberLiteral' ? 0 : (evaluator.integer(count, UNBOUND) ?? 0);
  if (crashes < 0)
    evaluator.report(
      'bad-expression',
      count,
      UNBOUND,
      `This is ${crashes}, but no protocol tolerates fewer than 0 crashes.`,
    );
  return crashes;
}

function capacityOf({ capacity }: ast.Queues, evaluator: Evaluator): Queues['capacity'] | undefined {
  if (!capacity) return 'unbounded';
  const value = evaluator.integer(capacity, UNBOUND);
  if (value === undefined || (value >= 0 && value <= LIMITS.queueCapacity)) return value;
  const message = `A queue holds from 0 to ${LIMITS.queueCapacity.toLocaleString('en')} messages, not ${value.toLocaleString('en')}.`;
  return evaluator.report(
    'bad-queues',
    capacity,
    UNBOUND,
    value < 0 ? message : `${message} Write \`queues unbounded\`.`,
  );
}
