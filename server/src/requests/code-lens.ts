import type { CheckResult, Property } from '@crashstop/core';
import type { Standing } from '@crashstop/ide';
import {
  ast,
  declarationsOf,
  describeVerdict,
  isOwn,
  locate,
  type Analysis,
  type ProtocolModel,
} from '@crashstop/language';
import { Command, type CodeLens, type Range } from 'vscode-languageserver';
import type { ServerContext } from '../context.js';
import {
  CHECK_COMMAND,
  SHOW_ASSUMPTIONS_COMMAND,
  SHOW_PROJECTION_COMMAND,
  WALK_TRACE_COMMAND,
  type ProjectionParams,
  type ProtocolParams,
  type TraceParams,
} from '../protocol.js';
import { viewLenses } from '../view/lenses.js';
import { listFor, type Handler } from './handler.js';

export const codeLens: Handler = (context) => {
  context.connection.onCodeLens(
    listFor(context.documents, (analysis) => [
      ...verdictLenses(context, analysis),
      ...viewLenses(context, analysis),
      ...assumptionLenses(analysis),
      ...projectionLenses(analysis),
    ]),
  );
  return { codeLensProvider: { resolveProvider: false } };
};

function verdictLenses({ verdicts, settings }: ServerContext, analysis: Analysis): CodeLens[] {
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
}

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

function assumptionLenses({ file, protocols }: Analysis): CodeLens[] {
  return protocols.map(({ name, location: { range } }) => {
    const params: ProtocolParams = { uri: file.textDocument.uri, protocol: name };
    return { range, command: Command.create('Assumptions', SHOW_ASSUMPTIONS_COMMAND, params) };
  });
}

function projectionLenses({ file, protocols }: Analysis): CodeLens[] {
  return protocols
    .filter(({ isGlobal }) => isGlobal)
    .flatMap(({ name: protocol, location: { range }, protocol: { roles } }) =>
      roles.map(({ name: role }) => {
        const params: ProjectionParams = { uri: file.textDocument.uri, protocol, role };
        return { range, command: Command.create(`Project ${role}`, SHOW_PROJECTION_COMMAND, params) };
      }),
    );
}
