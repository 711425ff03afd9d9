import {
  sizesOf,
  summariseProtocols,
  summariseRule,
  type ProtocolSummary,
  type RuleSummary,
  type Size,
} from '@crashstop/ide';
import type { ProtocolModel } from '@crashstop/language';
import { Command, type CodeLens } from 'vscode-languageserver';
import {
  CHECK_COMMAND,
  RESET_SIZE_COMMAND,
  SHOW_ASSUMPTIONS_COMMAND,
  SHOW_PROJECTION_COMMAND,
  SHOW_VERDICTS_COMMAND,
  TRY_SIZE_COMMAND,
  WALK_TRACE_COMMAND,
  type LensData,
  type ProtocolParams,
  type RolesParams,
  type SizeParams,
  type TraceParams,
} from '../protocol.js';
import { viewLenses } from '../view/lenses.js';
import { listFor, type Handler } from './handler.js';

export const codeLens: Handler = (context) => {
  const { connection, documents, verdicts, isExtension } = context;
  connection.onCodeLens(
    listFor(documents, (analysis, { textDocument: { uri } }) => {
      const standings = verdicts.standings(analysis);
      return [
        ...sizesOf(analysis, standings).flatMap((size) => sizeLenses(size, uri)),
        // A narrow editor cuts off the end of the line. The status bar has the verdict too, so the actions come first.
        ...viewLenses(context, analysis),
        ...analysis.protocols.flatMap(actionLenses),
        ...summariseProtocols(analysis, standings).map((summary) => verdictLens(summary, uri, isExtension)),
        ...standings.flatMap((standing) =>
          standing.model.rules.map((rule) => ruleLens(summariseRule(standing, rule), uri)),
        ),
      ];
    }),
  );
  return { codeLensProvider: { resolveProvider: false } };
};

function sizeLenses({ constant, value, isTried, range, title }: Size, uri: string): CodeLens[] {
  const params: SizeParams = { uri, constant };
  return [
    Command.create(title, TRY_SIZE_COMMAND, { ...params, value }),
    ...(isTried ? [Command.create("Back to the file's size", RESET_SIZE_COMMAND, params)] : []),
  ].map((command) => ({ range, command }));
}

function actionLenses({ name, location: { uri, range }, isGlobal, protocol }: ProtocolModel): CodeLens[] {
  const params: ProtocolParams = { uri, protocol: name };
  const roles: RolesParams = { ...params, roles: protocol.roles.map((role) => role.name) };
  return [
    Command.create('Assumptions', SHOW_ASSUMPTIONS_COMMAND, params),
    ...(isGlobal ? [Command.create('Project', SHOW_PROJECTION_COMMAND, roles)] : []),
  ].map((command) => ({ range, command }));
}

function verdictLens({ name, range, title, lines, notes }: ProtocolSummary, uri: string, canList: boolean): CodeLens {
  const params: ProtocolParams = { uri, protocol: name };
  const failed = lines.find(({ verdict, isRequired }) => isRequired && verdict === 'fails');
  const command = failed?.hasRun
    ? Command.create(title, WALK_TRACE_COMMAND, { ...params, ...failed.claim } satisfies TraceParams)
    : canList && lines.length > 0
      ? Command.create(title, SHOW_VERDICTS_COMMAND, params)
      : Command.create(title, CHECK_COMMAND, uri);
  const data: LensData = { tooltip: [...lines.map(({ text }) => text), ...notes].join('\n') };
  return { range, command, data };
}

function ruleLens({ protocol, range, title, line }: RuleSummary, uri: string): CodeLens {
  const command = line?.hasRun
    ? Command.create(title, WALK_TRACE_COMMAND, { uri, protocol, ...line.claim } satisfies TraceParams)
    : Command.create(title, CHECK_COMMAND, uri);
  return { range, command };
}
