import { explainProperty, explainRule, resultOfRule } from '@crashstop/language';
import { TRACE_REQUEST, type TraceParams, type TraceResult } from '../protocol.js';
import type { Handler } from './handler.js';

export const trace: Handler = ({ connection, documents, verdicts }) => {
  connection.onRequest(TRACE_REQUEST, ({ uri, protocol, ...claim }: TraceParams): TraceResult | null => {
    const analysis = documents.analysisOf(uri);
    const standing = analysis && verdicts.standingOf(analysis, protocol);
    const { model, result } = standing?.withoutRules ?? standing ?? {};
    if (!model || !result) return null;
    const isWitness = 'rule' in claim && resultOfRule(result, claim.rule).verdict === 'holds';
    const [explanation, title] =
      'rule' in claim
        ? [explainRule(model, result, claim.rule), `${claim.rule} ${isWitness ? 'holds' : 'is broken'}`]
        : [explainProperty(model, result, claim.property), `${protocol} is not ${claim.property}`];
    if (!explanation) return null;
    const { message, loopStart, steps, location } = explanation;
    return documents.asSpelt({
      title,
      isWitness,
      cause: message,
      loopStart,
      steps: steps.map(({ text, location }) => ({ text, location })),
      fault: location,
    });
  });
  return {};
};
