import { describeStep, StepRules, type CheckResult, type Step } from '@crashstop/core';
import {
  causeOfFault,
  causeOfWaiting,
  countOf,
  explainRule,
  Trace,
  verdictNotes,
  type ProtocolModel,
} from '@crashstop/language';
import { drawTrace } from './drawing.js';
import { RuleProgress } from './gauges.js';
import type { Notice, Scene, SimulationSubject } from './protocol.js';

export function simulationScene(subject: SimulationSubject, model: ProtocolModel): Scene {
  const steps = possiblePrefix(new StepRules(model.protocol), subject.steps);
  const run = { steps, loopStart: null, roles: [] };
  const trace = new Trace(model, run);
  const isOver = trace.rules.moves(trace.finalState).length === 0;
  const watched = model.rules.map((_, index) => new RuleProgress(model, index, steps, isOver));
  const { notice: ofState, atFault } = judge(trace, isOver);
  const breach = describeBreach(model, steps, watched);
  const notice: Notice =
    breach && ofState.tone !== 'bad' ? { tone: 'bad', heading: 'Broken rule.', text: breach } : ofState;
  const dropped = subject.steps.length - steps.length;
  const remark =
    dropped > 0 ? ` The protocol has changed, and no longer allows the last ${countOf(dropped, 'step')}.` : '';
  const options = trace.rules.transitions(trace.finalState).map(({ step }) => ({ step, text: titleOf(step) }));
  return {
    subject,
    notice: { ...notice, text: notice.text + remark },
    notes: [notice === ofState ? breach : undefined, ...verdictNotes({ model })].filter((note) => note !== undefined),
    drawing: { ...drawTrace(trace, { ...run, roles: atFault }, watched), options },
  };
}

/** Many buttons must fit in a narrow view. */
function titleOf(step: Step): string {
  if (step.kind === 'choose') return `${step.role} chooses ${step.to}`;
  return step.kind === 'drop' ? `${describeStep({ ...step, kind: 'message' })} (dropped)` : describeStep(step);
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

function judge(trace: Trace, isOver: boolean): { notice: Notice; atFault: readonly string[] } {
  const { rules, finalState } = trace;
  const faults = rules.faults(finalState);
  if (faults.length > 0) {
    const notice: Notice = { tone: 'bad', heading: 'Unsafe.', text: causeOfFault(faults[0], trace).message };
    return { notice, atFault: faults.map(({ role }) => role) };
  }
  if (!isOver)
    return { notice: { tone: 'neutral', heading: 'Running.', text: 'Pick what happens next.' }, atFault: [] };
  const waiting = rules.waitingRoles(finalState);
  const atFault = [...new Set([...waiting, ...rules.unread(finalState).map(({ to }) => to)])];
  const notice: Notice =
    atFault.length > 0
      ? { tone: 'bad', heading: 'Stuck.', text: causeOfWaiting(waiting, trace).message }
      : { tone: 'good', heading: 'Finished.', text: 'No role is left waiting.' };
  return { notice, atFault };
}

/** The first rule that the run breaks, in the words that a check would use had it found this run. */
function describeBreach(
  model: ProtocolModel,
  steps: readonly Step[],
  watched: readonly RuleProgress[],
): string | undefined {
  for (const progress of watched) {
    const breach = progress.breach();
    if (!breach) continue;
    const { name } = progress.rule;
    const counterexample = { steps: steps.slice(0, breach.steps), loopStart: null, roles: [] };
    const rules = { [name]: { verdict: 'fails', case: breach.case, counterexample, unreached: [] } } as const;
    const result: CheckResult = { properties: {}, rules, unsafePlaces: [], states: 0, milliseconds: 0, limit: null };
    return explainRule(model, result, name)?.message;
  }
  return undefined;
}
