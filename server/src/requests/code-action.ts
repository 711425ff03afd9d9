import { hasPlainFixes, plainFixes, processFixes, roleImplementations } from '@crashstop/ide';
import { rangesTouch, type Analysis } from '@crashstop/language';
import { CodeActionKind, type CodeAction, type Range } from 'vscode-languageserver';
import type { ServerContext } from '../context.js';
import { toDiagnostic } from '../diagnostics.js';
import { workspaceEdit } from '../edits.js';
import { checkedRepairs } from './code-action-repairs.js';
import { asksFor, type Handler } from './handler.js';

/** A fix may parse the file again, so a selection with many problems gets fixes for the first few. */
const MOST_PROBLEMS = 5;

export const codeAction: Handler = (context) => {
  context.connection.onCodeAction(async (params, token) => {
    const analysis = context.documents.analysisOf(params.textDocument.uri);
    if (!analysis) return [];
    const plain = plainQuickFixes(context, analysis, params.range);
    const inProcesses = processActions(context, analysis, params.range);
    const checked = await checkedRepairs(context, analysis, params, token);
    return [...plain, ...checked, ...inProcesses].filter(({ kind = '' }) => asksFor(params, kind));
  });
  return {
    codeActionProvider: {
      codeActionKinds: [CodeActionKind.QuickFix, CodeActionKind.Refactor, CodeActionKind.SourceFixAll],
    },
  };
};

/** The quick fixes that need no model checking. */
function plainQuickFixes({ documents, verdicts }: ServerContext, analysis: Analysis, range: Range): CodeAction[] {
  const { file } = analysis;
  const findings = verdicts
    .findings(analysis)
    .filter((finding) => hasPlainFixes(finding) && rangesTouch(finding.location.range, range));
  const actions = findings.slice(0, MOST_PROBLEMS).flatMap((finding) =>
    plainFixes(file, finding, () => documents.allFiles()).map(({ title, changes, preferred = false }) => ({
      title,
      kind: CodeActionKind.QuickFix,
      diagnostics: [toDiagnostic(finding)],
      isPreferred: preferred,
      edit: workspaceEdit(documents, [[file, changes]]),
    })),
  );
  return [...new Map(actions.map((action) => [JSON.stringify(action.edit), action])).values()];
}

/** Quick fixes for type errors, and "Implement this role". */
function processActions({ documents }: ServerContext, analysis: Analysis, range: Range): CodeAction[] {
  return [...processFixes(analysis, range), ...roleImplementations(analysis, range)].map(
    ({ title, changes, preferred, problem }) => ({
      title,
      edit: {
        changes: Object.fromEntries(
          Object.entries(changes).map(([uri, edits]) => [documents.openDocument(uri)?.uri ?? uri, edits]),
        ),
      },
      ...(problem
        ? { kind: CodeActionKind.QuickFix, diagnostics: [toDiagnostic(problem)], isPreferred: preferred === true }
        : { kind: CodeActionKind.Refactor }),
    }),
  );
}
