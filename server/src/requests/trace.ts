import { explainProperty } from '@crashstop/language';
import { TRACE_REQUEST, type TraceParams, type TraceResult } from '../protocol.js';
import type { Handler } from './handler.js';

export const trace: Handler = ({ connection, documents, verdicts }) => {
  connection.onRequest(TRACE_REQUEST, ({ uri, protocol, property }: TraceParams): TraceResult | null => {
    const analysis = documents.analysisOf(uri);
    const standing = analysis && verdicts.standingOf(analysis, protocol);
    const explanation = standing?.result && explainProperty(standing.model, standing.result, property);
    if (!explanation) return null;
    const { message, loopStart, steps, location } = explanation;
    return documents.asSpelt({
      title: `${protocol} is not ${property}`,
      cause: message,
      loopStart,
      steps: steps.map(({ text, location }) => ({ text, location })),
      fault: location,
    });
  });
  return {};
};
