import { Trace } from '@crashstop/language';
import type { Candidate } from './candidate.js';
import type { LastWord, Policy } from '../search/plan.js';
import { compareRanks, firstFailure, shortfall } from './search.js';
import type { Workbench } from './workbench.js';

const MAX_POLICIES = 24;
const WIND_DOWN: Policy = { kind: 'wind-down', everywhere: true };

/**
 * In a global protocol, a crash can leave a role waiting for a peer that has finished and knows nothing of it. Revising
 * one branch cannot mend that, as projection needs every crash branch to agree on what the peer does. So this winds down
 * throughout, with one more last word for each counterexample. Gives `start` back unless that is better.
 */
export function withLastWords(bench: Workbench, start: Candidate): Candidate {
  let best = start;
  const isDone = (): boolean => bench.isSpent || bench.meetsGoals(best);
  if (isDone()) return best;

  const policies = new Map<string, Policy>();
  const enqueue = (candidate: Candidate, known: readonly LastWord[]): void => {
    const said = new Set(known.map((word) => JSON.stringify(word)));
    for (const word of missingWords(bench, candidate).filter((word) => !said.has(JSON.stringify(word)))) {
      for (const lingers of [false, true]) {
        const policy = { ...WIND_DOWN, lingers, lastWords: [...known, word] };
        if (policies.size < MAX_POLICIES) policies.set(JSON.stringify(policy), policy);
      }
    }
  };
  enqueue(start, []);
  enqueue(bench.complete(bench.original, WIND_DOWN, true), []);
  for (const policy of policies.values()) {
    if (isDone()) break;
    const candidate = bench.complete(bench.original, policy, true);
    if (compareRanks(shortfall(bench, candidate), shortfall(bench, best)) < 0) best = candidate;
    enqueue(candidate, policy.lastWords ?? []);
  }
  return best;
}

/** What would release the roles that a candidate's counterexample leaves waiting for a finished peer. */
function missingWords(bench: Workbench, candidate: Candidate): LastWord[] {
  const failure = firstFailure(bench, candidate);
  if (!failure) return [];
  const { rules, finalState } = new Trace(candidate.model, failure);
  const crashes = failure.steps.flatMap((step) => (step.kind === 'crash' ? [step.role] : []));
  return failure.roles.flatMap((role) => {
    const action = rules.actionOf(finalState, role);
    if (!action || crashes.includes(action.peer) || rules.actionOf(finalState, action.peer)) return [];
    const [from, to] = action.kind === 'send' ? [role, action.peer] : [action.peer, role];
    return crashes.map((crashed) => ({ crashed, from, to }));
  });
}
