import type { CheckResult } from '@crashstop/core';
import { describeLimit, explainProperty, listOf, Trace, type ProtocolModel } from '@crashstop/language';
import { drawTrace } from './drawing.js';
import type { Notice, Scene, TraceSubject } from './protocol.js';

export function traceScene(subject: TraceSubject, model: ProtocolModel, result: CheckResult): Scene {
  const failed = model.checked.filter((property) => result.properties[property]?.verdict === 'fails');
  // Once a failure is mended, one that the protocol never meant to avoid should not take its place unasked.
  const property =
    failed.find((name) => name === subject.property) ?? failed.find((name) => model.required.includes(name));
  const outcome = property && result.properties[property];
  if (!property || outcome?.verdict !== 'fails')
    return { subject, failed, notice: noFailure(model, result), drawing: 'none' };

  const isRequired = model.required.includes(property);
  return {
    subject: { ...subject, property },
    failed,
    notice: {
      tone: isRequired ? 'bad' : 'neutral',
      heading: `${model.name} is not ${property}${isRequired ? '' : ', nor required to be'}.`,
      text: explainProperty(model, result, property)?.message ?? '',
    },
    drawing: drawTrace(new Trace(model, outcome.counterexample), outcome.counterexample.roles),
  };
}

function noFailure({ name, required }: ProtocolModel, result: CheckResult): Notice {
  const open = required.filter((property) => result.properties[property]?.verdict !== 'holds');
  return open.length === 0
    ? { tone: 'good', heading: `${name} is ${listOf(required)}.`, text: 'No required property has a counterexample.' }
    : {
        tone: 'neutral',
        heading: 'Undecided.',
        text: `It is unknown whether ${name} is ${listOf(open)}: ${describeLimit(result)}.`,
      };
}
