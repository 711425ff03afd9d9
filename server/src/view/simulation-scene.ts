import { describeStep, StepRules, type Step } from '@crashstop/core';
import { causeOfFault, causeOfWaiting, countOf, Trace, type ProtocolModel } from '@crashstop/language';
import { drawTrace } from './drawing.js';
import type { Notice, Scene, SimulationSubject } from './protocol.js';

export function simulationScene(subject: SimulationSubject, model: ProtocolModel): Scene {
  const steps = possiblePrefix(new StepRules(model.protocol), subject.steps);
  const trace = new Trace(model, { steps, loopStart: null, roles: [] });
  const { notice, atFault } = judge(trace);
  const dropped = subject.steps.length - steps.length;
  const remark =
    dropped > 0 ? ` The protocol has changed, and no longer allows the last ${countOf(dropped, 'step')}.` : '';
  const options = trace.rules.transitions(trace.finalState).map(({ step }) => ({ step, text: describeStep(step) }));
  return {
    subject,
    failed: [],
    notice: { ...notice, text: notice.text + remark },
    drawing: { ...drawTrace(trace, atFault), options },
  };
}

function possiblePrefix(rules: StepRules, steps: readonly Step[]): readonly Step[] {
  let state = rules.initial;
  for (const [index, step] of steps.entries()) {
    const next = rules.after(state, step);
    if (!next) return steps.slice(0, index);
    state = next;
  }
  return steps;
}

function judge(trace: Trace): { notice: Notice; atFault: readonly string[] } {
  const { rules, finalState } = trace;
  const faults = rules.faults(finalState);
  if (faults.length > 0) {
    const notice: Notice = { tone: 'bad', heading: 'Unsafe.', text: causeOfFault(faults[0], trace).message };
    return { notice, atFault: faults.map(({ role }) => role) };
  }
  if (rules.moves(finalState).length > 0) {
    return { notice: { tone: 'neutral', heading: 'Running.', text: 'Pick what happens next.' }, atFault: [] };
  }
  const waiting = rules.waitingRoles(finalState);
  const notice: Notice =
    waiting.length > 0
      ? { tone: 'bad', heading: 'Stuck.', text: causeOfWaiting(waiting, trace).message }
      : { tone: 'good', heading: 'Finished.', text: 'No role is left waiting.' };
  return { notice, atFault: waiting };
}
