import { assumptionAnswers, type AssumptionAnswer } from '@crashstop/ide';
import type { ProtocolModel } from '@crashstop/language';
import { budgetEdits, reliableRoleEdits } from '@crashstop/repair';
import { LSPErrorCodes, ResponseError } from 'vscode-languageserver';
import {
  ASSUMPTIONS_REQUEST,
  type AssumptionChoice,
  type AssumptionsResult,
  type ProtocolParams,
} from '../protocol.js';
import { limitsOf } from '../settings.js';
import { signalOf } from '../workers/pool.js';
import type { Handler } from './handler.js';

export const assumptions: Handler = (context) => {
  const { connection, documents, workers } = context;
  connection.onRequest(
    ASSUMPTIONS_REQUEST,
    async ({ uri, protocol }: ProtocolParams, token): Promise<AssumptionsResult> => {
      const analysis = documents.analysisOf(uri);
      const model = analysis?.protocols.find(({ name }) => name === protocol);
      if (!model) return { choices: [] };
      const answer = await workers.run(
        'assumptions',
        {
          protocol: model.protocol,
          options: { properties: model.required, rules: true, families: model.families, ...limitsOf(context.settings) },
        },
        { signal: signalOf(token) },
      );
      if (documents.analysisOf(uri) !== analysis)
        throw new ResponseError(LSPErrorCodes.ContentModified, 'The file has changed.');
      return documents.asSpelt({
        choices: answer ? assumptionAnswers(model, answer).map((each) => withEdit(model, each)) : [],
      });
    },
  );
  return {};
};

function withEdit(model: ProtocolModel, { change, ...answer }: AssumptionAnswer): AssumptionChoice {
  if (!change) return { ...answer, edit: null };
  const edits =
    'reliable' in change ? reliableRoleEdits(model, change.reliable) : budgetEdits(model, change.maxCrashes);
  return edits?.length
    ? { ...answer, edit: { changes: { [model.location.uri]: edits } } }
    : { ...answer, description: `${answer.description}; the file cannot say this`, edit: null };
}
