import { fixesAt, namesToImport } from '@crashstop/ide';
import type { Analysis, SourceFile } from '@crashstop/language';
import {
  CodeActionKind,
  type CancellationToken,
  type CodeAction,
  type Command,
  type Range,
} from 'vscode-languageserver';
import type { ServerContext } from '../context.js';
import { diagnosticAsDeclared, toDiagnostic } from '../diagnostics.js';
import { workspaceEdit } from '../edits.js';
import { workspaceFiles } from '../workspace-files.js';
import { checkedRepairs } from './code-action-repairs.js';
import { editCommand } from './execute-command.js';
import { generateActions } from './generate.js';
import { asksFor, type Handler } from './handler.js';

export const codeAction: Handler = (context) => {
  const { connection, documents, client } = context;
  const { codeActionLiteralSupport, isPreferredSupport, disabledSupport } = client.textDocument?.codeAction ?? {};
  const asDeclared = (file: SourceFile, { isPreferred, diagnostics, ...action }: CodeAction): CodeAction | Command =>
    codeActionLiteralSupport
      ? {
          ...action,
          diagnostics: diagnostics?.map((diagnostic) => diagnosticAsDeclared(client, diagnostic)),
          ...(isPreferredSupport && { isPreferred }),
        }
      : editCommand(action, file.textDocument);
  connection.onCodeAction(async (params, token) => {
    const analysis = documents.analysisOf(params.textDocument.uri);
    if (!analysis) return [];
    const { file } = analysis;
    const version = documents.openDocument(file.textDocument.uri)?.version;
    const lists = await Promise.all([
      plainFixes(context, analysis, params.range, token),
      checkedRepairs(context, analysis, params, token),
      generateActions(context, analysis, params.range),
    ]);
    if (documents.openDocument(file.textDocument.uri)?.version !== version) return [];
    const actions = lists
      .flat()
      .filter(({ kind = '', disabled }) => asksFor(params, kind) && (!disabled || disabledSupport));
    return documents.asSpelt(actions.map((action) => asDeclared(file, action)));
  });
  const codeActionKinds = [CodeActionKind.QuickFix, CodeActionKind.Refactor, CodeActionKind.SourceFixAll];
  return { codeActionProvider: codeActionLiteralSupport ? { codeActionKinds } : true };
};

/** The fixes and refactorings that need no model checking. */
async function plainFixes(
  context: ServerContext,
  analysis: Analysis,
  range: Range,
  token: CancellationToken,
): Promise<CodeAction[]> {
  const findings = context.verdicts.findings(analysis);
  const names = namesToImport(analysis, range, findings);
  const importable = names.length > 0 ? await workspaceFiles(context, token, names) : [];
  return fixesAt(analysis, range, findings, importable).map(({ title, changes, preferred = false, problem }) => ({
    title,
    edit: workspaceEdit(changes),
    ...(problem
      ? { kind: CodeActionKind.QuickFix, diagnostics: [toDiagnostic(problem)], isPreferred: preferred }
      : { kind: CodeActionKind.Refactor }),
  }));
}
