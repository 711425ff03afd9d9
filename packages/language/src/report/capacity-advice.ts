import {
  check,
  DEFAULT_MAX_STATES,
  DEFAULT_TIMEOUT_MS,
  smallestCapacity,
  StepRules,
  type CheckOptions,
  type CheckResult,
  type Property,
  type Protocol,
} from '@crashstop/core';
import type { ProtocolModel } from '../analysis/protocol-model.js';
import { fileOf } from '../source/source-file.js';

export interface AdvisedResult extends CheckResult {
  /** The least `queues N` with which all that is required holds, if it fails only because sends wait. */
  readonly enoughCapacity?: number;
}

/** The verdicts are in by then, and nobody should wait long for advice. */
const ADVICE_LIMITS = { maxStates: 200_000, timeoutMs: 5_000 };

/** Checks a protocol, and if a sender is left waiting, whether more room in the queues is all that it lacks. */
export function checkAndAdvise(
  protocol: Protocol,
  required: readonly Property[],
  options: CheckOptions,
): AdvisedResult {
  const result = check(protocol, options);
  if (
    protocol.queues?.capacity === 'unbounded' ||
    !required.some((each) => leavesSenderWaiting(protocol, result, each))
  )
    return result;
  const { maxStates = DEFAULT_MAX_STATES, timeoutMs = DEFAULT_TIMEOUT_MS, maxMemoryBytes, isCancelled } = options;
  const enoughCapacity = smallestCapacity(protocol, {
    properties: required,
    rules: true,
    maxStates: Math.min(maxStates, ADVICE_LIMITS.maxStates),
    timeoutMs: Math.min(timeoutMs - result.milliseconds, ADVICE_LIMITS.timeoutMs),
    maxMemoryBytes,
    isCancelled,
  });
  const isMore = enoughCapacity !== undefined && enoughCapacity > (protocol.queues?.capacity ?? 0);
  return isMore ? { ...result, enoughCapacity } : result;
}

export function describeCapacityAdvice({ protocol, declaration }: ProtocolModel, capacity: number): string {
  const cause = protocol.queues ? 'a send waits for room in its queue' : 'each send waits for its receive';
  const clause = fileOf(declaration).notation === 'mpst' ? 'queues' : '--queues';
  return `This happens only because ${cause}: with \`${clause} ${capacity}\`, all that is required holds.`;
}

function leavesSenderWaiting(protocol: Protocol, result: CheckResult, property: Property): boolean {
  const outcome = result.properties[property];
  if (property === 'safe' || outcome?.verdict !== 'fails') return false;
  const rules = new StepRules(protocol);
  const last = rules.replay(outcome.counterexample.steps)?.at(-1) ?? rules.initial;
  return rules
    .waitingRoles(last)
    .some((role) => rules.actionOf(last, role)?.kind === 'send' && rules.movesLedBy(last, role).length === 0);
}
