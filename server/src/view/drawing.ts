import { moversOf, STOP, type State, type Step } from '@crashstop/core';
import { describeStanding, runSequence, sequenceToSvgParts, type ShownRun } from '@crashstop/diagrams';
import { locateHead, type Trace } from '@crashstop/language';
import { queueGauges, type RuleProgress } from './gauges.js';
import type { Drawing, Gauge, RoleStanding } from './protocol.js';

/** A run of a protocol as the view draws it, with a gauge for each of the `watched` rules. */
export function drawTrace(trace: Trace, run: ShownRun, watched: readonly RuleProgress[] = []): Drawing {
  const { rules, finalState } = trace;
  const states = rules.replay(run.steps) ?? [];
  const queues = queueGauges(rules, run.steps, states);
  const ruleGauges = states.map((_, position) => watched.map((progress) => progress.gaugeAt(position)));
  const changedAt = (position: number): Gauge[] => [
    ...queues[position],
    ...ruleGauges[position].filter(({ text }, index) => text !== ruleGauges[position - 1][index].text),
  ];
  return {
    ...sequenceToSvgParts(runSequence(rules, run, finalState)),
    start: rules.protocol.roles.map(({ name }) => standingOf(trace, rules.initial, name)),
    gauges: ruleGauges[0],
    hasQueues: rules.protocol.queues !== undefined,
    atFault: run.rule ? [] : run.roles,
    rows: trace.steps.map(({ step, text, location }, index) => ({
      step,
      text,
      location,
      moved: affectedBy(step).map((role) => standingOf(trace, states[index + 1], role)),
      gauges: changedAt(index + 1),
    })),
    options: [],
  };
}

/** A step that makes room in a queue changes what its sender waits for. */
function affectedBy(step: Step): string[] {
  return step.kind === 'receive' ? [step.to, step.from] : moversOf(step);
}

function standingOf(trace: Trace, state: State, role: string): RoleStanding {
  const place = trace.rules.placeOf(state, role) ?? STOP;
  const hasFinished = place !== STOP && !trace.rules.actionOf(state, role);
  return {
    role,
    node: place === STOP ? null : place,
    text: describeStanding(trace.rules, state, role),
    location: hasFinished ? undefined : locateHead(trace.siteOf(role, state).statement),
  };
}
