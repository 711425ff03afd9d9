import type { CheckOptions, Counterexample } from '../checker/result.js';
import { withAssumptions, type Protocol } from '../model/protocol.js';
import { StepRules } from '../semantics/steps.js';
import { Oracle } from './oracle.js';

const MAX_CAPACITY = 64;

/**
 * The least `queues N`, from 1, at which `options.properties` hold, and the rules if asked; nothing if none is found.
 * More room can also break a protocol, so each capacity is tried in turn. `timeoutMs` is for all of them together.
 */
export function smallestCapacity(protocol: Protocol, options: CheckOptions): number | undefined {
  const oracle = new Oracle(protocol, options);
  for (let queues = 1; queues <= MAX_CAPACITY; queues++) {
    const runs = oracle.counterexamples({ queues });
    const dashed = runs?.length === 0 ? oracle.dashedHopes({ queues }) : [];
    if (!runs || !dashed) return undefined;
    if (runs.length === 0 && dashed.length === 0) return queues;
    const rules = new StepRules(withAssumptions(protocol, { queues }));
    if (runs.some((run) => survivesMoreRoom(rules, run))) return undefined;
  }
  return undefined;
}

/** A run that ends with no move, and with no sender held up by a full queue, ends so at any larger capacity. */
function survivesMoreRoom(rules: StepRules, { steps }: Counterexample): boolean {
  const last = rules.replay(steps)?.at(-1) ?? rules.initial;
  const isSending = (role: string): boolean => rules.actionOf(last, role)?.kind === 'send';
  return rules.moves(last).length === 0 && !rules.waitingRoles(last).some(isSending);
}
