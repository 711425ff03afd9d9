import type { CheckResult, Property } from '@crashstop/core';
import {
  describeLimit,
  describeSize,
  explainProperty,
  explainRule,
  listOf,
  resultOfRule,
  Trace,
  verdictNotes,
  type ProtocolModel,
} from '@crashstop/language';
import { drawTrace } from './drawing.js';
import { RuleProgress } from './gauges.js';
import type { Notice, Scene, TraceChoice, TraceSubject } from './protocol.js';

type Shown = Pick<Scene, 'notice' | 'drawing'>;

export function traceScene(subject: TraceSubject, model: ProtocolModel, result: CheckResult): Scene {
  const choices = traceChoices(model, result);
  const isAsked = ({ property, rule }: TraceChoice): boolean =>
    subject.rule === undefined ? rule === undefined && property === subject.property : rule === subject.rule;
  // Once a failure is mended, one that the protocol never meant to avoid should not take its place unasked.
  const choice = choices.find(isAsked) ?? choices.find(({ kind }) => kind === 'error');
  const size = describeSize(model);
  const common = { choices, notes: [...(size ? [`Checked for ${size}.`] : []), ...verdictNotes({ model, result })] };
  if (!choice) return { ...common, subject, notice: noFailure(model, result), drawing: 'none' };
  const { property, rule } = choice;
  return {
    ...common,
    subject: { kind: 'trace', protocol: subject.protocol, ...(property ? { property } : { rule }) },
    ...(property ? showProperty(model, result, property) : showRule(model, result, rule as string)),
  };
}

/** What the view can explain: the errors first. */
export function traceChoices(model: ProtocolModel, result: CheckResult): TraceChoice[] {
  const properties = model.checked
    .filter((property) => result.properties[property]?.verdict === 'fails')
    .map((property): TraceChoice => {
      return { property, title: `not ${property}`, kind: model.required.includes(property) ? 'error' : 'remark' };
    });
  const rules = (model.protocol.rules ?? []).flatMap(({ name: rule }): TraceChoice[] => {
    const { verdict, witness } = resultOfRule(result, rule);
    if (verdict === 'fails') return [{ rule, title: `${rule} is broken`, kind: 'error' }];
    return verdict === 'holds' && witness ? [{ rule, title: `witness of ${rule}`, kind: 'witness' }] : [];
  });
  return [...properties, ...rules].sort((a, b) => Number(b.kind === 'error') - Number(a.kind === 'error'));
}

function showProperty(model: ProtocolModel, result: CheckResult, property: Property): Shown {
  const outcome = result.properties[property];
  const run = outcome?.verdict === 'fails' && outcome.counterexample;
  const isRequired = model.required.includes(property);
  return {
    notice: {
      tone: isRequired ? 'bad' : 'neutral',
      heading: `${model.name} is not ${property}${isRequired ? '' : ', nor required to be'}.`,
      text: explainProperty(model, result, property)?.message ?? '',
    },
    drawing: run ? drawTrace(new Trace(model, run), run) : 'none',
  };
}

function showRule(model: ProtocolModel, result: CheckResult, name: string): Shown {
  const { verdict, counterexample, witness, case: index = 0 } = resultOfRule(result, name);
  const message = explainRule(model, result, name)?.message ?? '';
  const colon = message.indexOf(':', name.length) + 1;
  const tone = verdict === 'fails' ? 'bad' : 'good';
  const notice: Notice = { tone, heading: message.slice(0, colon), text: message.slice(colon).trimStart() };
  const run = counterexample ?? witness;
  if (!run) return { notice, drawing: 'none' };
  const trace = new Trace(model, run);
  const isOver = trace.rules.moves(trace.finalState).length === 0;
  const position = model.rules.findIndex((rule) => rule.name === name);
  const progress = new RuleProgress(model, position, run.steps, isOver);
  return { notice, drawing: drawTrace(trace, { ...run, rule: progress.rule.cases[index] }, [progress]) };
}

function noFailure({ name, required, protocol }: ProtocolModel, result: CheckResult): Notice {
  const rules = (protocol.rules ?? []).map((rule) => rule.name);
  const openProperties = required.filter((property) => result.properties[property]?.verdict !== 'holds');
  const openRules = rules.filter((rule) => resultOfRule(result, rule).verdict !== 'holds');
  const questions = [
    ...(openProperties.length > 0 ? [`${name} is ${listOf(openProperties)}`] : []),
    ...(openRules.length > 0 ? [`${listOf(openRules)} ${openRules.length === 1 ? 'holds' : 'hold'}`] : []),
  ];
  if (questions.length > 0) {
    const text = `It is unknown whether ${questions.join(', and whether ')}: ${describeLimit(result)}.`;
    return { tone: 'neutral', heading: 'Undecided.', text };
  }
  const text = `No required property has a counterexample${rules.length > 0 ? ', and no rule is broken' : ''}.`;
  return { tone: 'good', heading: `${name} is ${listOf(required)}.`, text };
}
