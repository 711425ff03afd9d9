import type { CheckResult, Counterexample, Property, UnsafePlace } from '@crashstop/core';
import type { Location } from 'vscode-languageserver-types';
import type { ProtocolModel } from '../analysis/protocol-model.js';
import { locateHead } from '../problems/heads.js';
import { quoteLabel } from '../problems/wording.js';
import { causeOfFault, causeOfLoop, causeOfStop, type Cause } from './causes.js';
import { Trace, type TraceStep } from './trace.js';
import { causeOfWaiting } from './waiting.js';

/** A verdict as a user sees it: its cause, and the run that leads there. */
export interface Explanation extends Omit<Cause, 'code'> {
  readonly location: Location;
  readonly steps: readonly TraceStep[];
  readonly loopStart: number | null;
}

/** Each property in a sentence, for someone who has not read the paper. */
export const PROPERTY_MEANINGS: Readonly<Record<Property, string>> = {
  safe: 'No role is sent a message that it does not expect, and whoever waits for a role that has crashed has a crash branch.',
  'deadlock-free':
    'When nothing more can happen, no role is left waiting to send or receive. A role may still watch for a crash.',
  live: 'Every role that waits to send or receive gets to do so in the end, provided that roles that are ready are not passed over for ever.',
  terminating: 'Every run comes to an end, with no role left waiting.',
  'never-terminating': 'Whatever has happened, some message can still be sent or some crash detected.',
  'weakly-live': 'Every role that waits can still get to go on, if the others make the right choices.',
  'strongly-live':
    'Every role that waits finds its peer ready in the end, whatever the others choose and in whatever order they take their steps.',
};

/** Nothing unless the property fails. */
export function explainProperty(
  model: ProtocolModel,
  result: CheckResult,
  property: Property,
): (Explanation & Cause) | undefined {
  const outcome = result.properties[property];
  if (outcome?.verdict !== 'fails') return undefined;
  const trace = new Trace(model, outcome.counterexample);
  return explanation(causeOf(property, outcome.counterexample, trace), trace);
}

export function explainUnsafePlace(model: ProtocolModel, { fault, counterexample }: UnsafePlace): Explanation & Cause {
  const trace = new Trace(model, counterexample);
  return explanation(causeOfFault(fault, trace), trace);
}

function causeOf(property: Property, { roles, loopStart }: Counterexample, trace: Trace): Cause {
  if (property === 'safe') {
    const faults = trace.rules.faults(trace.finalState);
    return causeOfFault(faults.find(({ role }) => roles.includes(role)) ?? faults[0], trace);
  }
  if (property === 'terminating' && loopStart !== null) return causeOfLoop(trace);
  return roles.length === 0 && !trace.unread?.length ? causeOfStop(trace) : causeOfWaiting(roles, trace);
}

function explanation(cause: Cause, trace: Trace): Explanation & Cause {
  return {
    ...cause,
    message: cause.message + describeVolatility(trace),
    location: cause.node === trace.model.declaration ? trace.model.location : locateHead(cause.node),
    steps: trace.steps,
    loopStart: trace.loopStart,
  };
}

/** What `volatile` brought about. A shortest run has nothing without need, so it is part of the cause. Starts with a space. */
export function describeVolatility({ steps, lateCrashes }: Trace): string {
  const drop = steps.map(({ step }) => step).findLast((step) => step.kind === 'drop');
  if (drop?.kind === 'drop')
    return ` In this run, ${quoteLabel(drop.label)} was still in ${drop.from}'s buffer when it crashed, so ${drop.to} never got it.`;
  if (lateCrashes.length === 0) return '';
  return ` In this run, ${lateCrashes[0]} crashed after its last send: with \`volatile\`, a role can crash until what it sent is read.`;
}

/** Of a longer trace the end is shown, as that is where things go wrong. */
const MAX_SHOWN_STEPS = 200;

export function shownSteps({
  steps,
  loopStart,
}: Explanation): (TraceStep & { readonly number: number; readonly loops: boolean })[] {
  const first = Math.max(0, steps.length - MAX_SHOWN_STEPS);
  return steps.slice(first).map((step, index) => ({
    ...step,
    number: first + index + 1,
    loops: loopStart !== null && first + index >= loopStart,
  }));
}

/** A verdict in a few characters. A failure that nobody asked to avoid gets a quieter mark. */
export function describeVerdict(model: ProtocolModel, result: CheckResult, property: Property): string {
  const verdict = result.properties[property]?.verdict;
  if (verdict === 'fails') return model.required.includes(property) ? `✗ ${property}` : `○ ${property}: no`;
  return verdict === 'holds' ? `✓ ${property}` : `? ${property}: unknown`;
}
