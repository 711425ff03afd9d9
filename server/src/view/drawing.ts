import { moversOf, STOP, type Counterexample, type State } from '@crashstop/core';
import { describeStanding, runSequence, sequenceToSvgParts } from '@crashstop/diagrams';
import { locateHead, type Trace } from '@crashstop/language';
import type { Drawing, RoleStanding } from './protocol.js';

/** A run of a protocol as the view draws it, with the roles `atFault` marked. */
export function drawTrace(trace: Trace, atFault: Counterexample['roles']): Drawing {
  const { rules, loopStart, finalState } = trace;
  const steps = trace.steps.map(({ step }) => step);
  const states = rules.replay(steps) ?? [];
  return {
    ...sequenceToSvgParts(runSequence(rules, { steps, loopStart, roles: atFault }, finalState)),
    start: rules.protocol.roles.map(({ name }) => standingOf(trace, rules.initial, name)),
    rows: trace.steps.map(({ step, text, location }, index) => ({
      step,
      text,
      location,
      moved: moversOf(step).map((role) => standingOf(trace, states[index + 1], role)),
    })),
    options: [],
  };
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
