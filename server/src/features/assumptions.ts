import type { WeakestAssumptions } from '@crashstop/core';
import { countOf, listOf, type ProtocolModel } from '@crashstop/language';
import { budgetEdits, reliableRoleEdits } from '@crashstop/repair';
import { Command, LSPErrorCodes, ResponseError, type TextEdit } from 'vscode-languageserver';
import type { Feature } from '../feature.js';
import {
  ASSUMPTIONS_REQUEST,
  SHOW_ASSUMPTIONS_COMMAND,
  type AssumptionChoice,
  type AssumptionsResult,
  type ProtocolParams,
} from '../protocol.js';
import { signalOf } from '../workers/pool.js';

const RELIABLE = 'Which roles must be reliable?';
const CRASHES = 'How many crashes can this take?';

/** A lens that finds the weakest assumptions under which a protocol's required properties hold. */
export const assumptions: Feature = {
  register(context) {
    const { connection, documents, workers } = context;
    connection.onRequest(
      ASSUMPTIONS_REQUEST,
      async ({ uri, protocol }: ProtocolParams, token): Promise<AssumptionsResult> => {
        const analysis = documents.analysisOf(uri);
        const model = analysis?.protocols.find(({ name }) => name === protocol);
        if (!model) return { choices: [] };
        const { maxStates, timeoutMs } = context.settings;
        const answer = await workers.run(
          'assumptions',
          { protocol: model.protocol, options: { properties: model.required, maxStates, timeoutMs } },
          { signal: signalOf(token) },
        );
        if (documents.analysisOf(uri) !== analysis)
          throw new ResponseError(LSPErrorCodes.ContentModified, 'The file has changed.');
        return { choices: answer ? [...reliableChoices(model, answer), crashChoice(model, answer)] : [] };
      },
    );
  },

  lenses(_, { file, protocols }) {
    return protocols.map(({ name, location: { range } }) => {
      const params: ProtocolParams = { uri: file.textDocument.uri, protocol: name };
      return { range, command: Command.create('Assumptions', SHOW_ASSUMPTIONS_COMMAND, params) };
    });
  },
};

function reliableChoices(model: ProtocolModel, { minimalReliable, complete }: WeakestAssumptions): AssumptionChoice[] {
  const choice = choiceIn(RELIABLE, model);
  const now = model.protocol.roles.filter(({ reliable }) => reliable).map(({ name }) => name);
  const sets = minimalReliable.map((roles) => {
    const isCurrent = roles.length === now.length && roles.every((role) => now.includes(role));
    return choice(
      listOf(roles, 'and', Infinity) || 'None',
      isCurrent ? 'as it is now' : `enough to be ${listOf(model.required)}`,
      isCurrent ? undefined : reliableRoleEdits(model, roles),
    );
  });
  if (!complete) return [...sets, choice('There may be other answers', 'a limit cut the search short')];
  return sets.length > 0 ? sets : [choice('No set of roles is enough', 'it fails even if nothing crashes')];
}

function crashChoice(model: ProtocolModel, { maxCrashes, complete }: WeakestAssumptions): AssumptionChoice {
  const choice = choiceIn(CRASHES, model);
  if (maxCrashes === null)
    return complete
      ? choice('Not even 0', 'it fails even if nothing crashes')
      : choice('Unknown', 'a limit cut the search short');
  const isAll = maxCrashes === model.protocol.roles.filter(({ reliable }) => !reliable).length;
  const budget = isAll ? null : maxCrashes;
  const label = `${complete || isAll ? '' : 'At least '}${countOf(maxCrashes, 'crash', 'crashes')}${isAll ? ': every role that may crash' : ''}`;
  return budget === model.protocol.maxCrashes
    ? choice(label, 'as it is now')
    : choice(label, 'with the roles that are reliable now', budgetEdits(model, budget));
}

function choiceIn(
  group: string,
  { location: { uri } }: ProtocolModel,
): (label: string, description: string, edits?: TextEdit[]) => AssumptionChoice {
  return (label, description, edits = []) => ({
    group,
    label,
    description,
    edit: edits.length > 0 ? { changes: { [uri]: edits } } : null,
  });
}
