import { fixesAt, namesToImport } from '@crashstop/ide';
import type { Analysis } from '@crashstop/language';
import { CodeActionKind, type CodeAction, type Range } from 'vscode-languageserver';
import type { ServerContext } from '../context.js';
import { toDiagnostic } from '../diagnostics.js';
import { workspaceEdit } from '../edits.js';
import { checkedRepairs } from './code-action-repairs.js';
import { asksFor, type Handler } from './handler.js';

export const codeAction: Handler = (context) => {
  context.connection.onCodeAction(async (params, token) => {
    const analysis = context.documents.analysisOf(params.textDocument.uri);
    if (!analysis) return [];
    const plain = plainFixes(context, analysis, params.range);
    const checked = await checkedRepairs(context, analysis, params, token);
    return [...plain, ...checked].filter(({ kind = '' }) => asksFor(params, kind));
  });
  return {
    codeActionProvider: {
      codeActionKinds: [CodeActionKind.QuickFix, CodeActionKind.Refactor, CodeActionKind.SourceFixAll],
    },
  };
};

/** The fixes and refactorings that need no model checking. */
function plainFixes({ documents, verdicts }: ServerContext, analysis: Analysis, range: Range): CodeAction[] {
  const findings = verdicts.findings(analysis);
  const importable = namesToImport(analysis, range, findings).length > 0 ? documents.allFiles() : [];
  return fixesAt(analysis, range, findings, importable).map(({ title, changes, preferred = false, problem }) => ({
    title,
    edit: workspaceEdit(documents, changes),
    ...(problem
      ? { kind: CodeActionKind.QuickFix, diagnostics: [toDiagnostic(problem)], isPreferred: preferred }
      : { kind: CodeActionKind.Refactor }),
  }));
}
