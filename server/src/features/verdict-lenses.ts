import type { CheckResult, Property } from '@crashstop/core';
import {
  ast,
  declarationsOf,
  describeVerdict,
  explainProperty,
  isOwn,
  locate,
  type ProtocolModel,
} from '@crashstop/language';
import { Command, type CodeLens, type Range } from 'vscode-languageserver';
import type { Standing } from '../checks/verdicts.js';
import type { Feature } from '../feature.js';
import {
  CHECK_COMMAND,
  CHECK_REQUEST,
  TRACE_REQUEST,
  WALK_TRACE_COMMAND,
  type DocumentParams,
  type TraceParams,
  type TraceResult,
} from '../protocol.js';

/** The verdicts over each protocol, and the requests behind clicking them. */
export const verdictLenses: Feature = {
  register(context) {
    const { connection, documents, verdicts } = context;
    connection.onRequest(CHECK_REQUEST, async ({ uri }: DocumentParams) => {
      await verdicts.check(uri, context.settings);
      return null;
    });
    connection.onRequest(TRACE_REQUEST, ({ uri, protocol, property }: TraceParams): TraceResult | null => {
      const analysis = documents.analysisOf(uri);
      const standing = analysis && verdicts.standingOf(analysis, protocol);
      const explanation = standing?.result && explainProperty(standing.model, standing.result, property);
      if (!explanation) return null;
      const { message, loopStart, steps, location } = explanation;
      return {
        title: `${protocol} is not ${property}`,
        cause: message,
        loopStart,
        steps: steps.map(({ text, location }) => ({ text, location })),
        fault: location,
      };
    });
  },

  lenses({ verdicts, settings }, analysis) {
    const { uri } = analysis.file.textDocument;
    const own = verdicts.standings(analysis).filter(({ model }) => isOwn(analysis, model));
    const checkable = new Set(own.map(({ model }) => model.declaration));
    const withErrors = declarationsOf(analysis.file)
      .filter(ast.isProtocolDeclaration)
      .filter((node) => !node.aux && !checkable.has(node));
    const again = settings.trigger === 'never' ? 'click to check' : 'save or click to check';
    return [
      ...own.flatMap((standing) => lensesOf(standing, uri, again)),
      ...withErrors.map((node) =>
        statusLens(locate({ node, property: 'name' }).range, 'out of date: mend the errors first', uri),
      ),
    ];
  },
};

function lensesOf({ model, state, result }: Standing, uri: string, again: string): CodeLens[] {
  const { range } = model.location;
  if (state === 'current' && result)
    return model.checked.map((property) => ({ range, command: verdictCommand(model, result, property, uri) }));
  const title =
    state === 'checking' ? 'checking…' : `${state === 'unchecked' ? 'not checked' : 'out of date'}: ${again}`;
  return [statusLens(range, title, uri)];
}

function statusLens(range: Range, title: string, uri: string): CodeLens {
  return { range, command: Command.create(title, CHECK_COMMAND, uri) };
}

function verdictCommand(model: ProtocolModel, result: CheckResult, property: Property, uri: string): Command {
  const title = describeVerdict(model, result, property);
  const params: TraceParams = { uri, protocol: model.name, property };
  return result.properties[property]?.verdict === 'fails'
    ? Command.create(title, WALK_TRACE_COMMAND, params)
    : Command.create(title, CHECK_COMMAND, uri);
}
