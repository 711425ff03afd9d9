import { CRASH, isWatcher, type ActionNode, type TypeNode } from '@crashstop/core';
import { locateHead } from '../problems/heads.js';
import type { Related } from '../problems/problem.js';
import { listOf, quoteLabel } from '../problems/wording.js';
import type { Trace } from './trace.js';

/** What a role is about to do at the end of a trace, as in "waits for `ok` from Worker". */
export function describeAction(role: string, { rules, finalState }: Trace): string {
  return describeNode(rules.actionOf(finalState, role) as TypeNode);
}

export function describeNode(action: TypeNode): string {
  if (action.kind === 'end') return 'has finished';
  if (action.kind === 'choose') return 'is about to choose a receiver';
  if (isWatcher(action)) return `watches for the crash of ${action.peer}`;
  return action.kind === 'send'
    ? `waits to send ${labelsOf(action)} to ${action.peer}`
    : `waits for ${labelsOf(action)} from ${action.peer}`;
}

export function labelsOf({ branches }: ActionNode): string {
  return listOf(
    branches.filter(({ label }) => label !== CRASH).map(({ label }) => quoteLabel(label)),
    'or',
    5,
  );
}

export function standsAt(role: string, trace: Trace): Related {
  return {
    location: locateHead(trace.siteOf(role).statement),
    message: `${role} ${describeAction(role, trace)} here.`,
  };
}
