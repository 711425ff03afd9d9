import { hasPlainFixes, plainFixes } from '@crashstop/ide';
import { rangesTouch } from '@crashstop/language';
import { CodeActionKind, type CodeAction } from 'vscode-languageserver';
import { toDiagnostic } from '../diagnostics.js';
import type { Feature } from '../feature.js';
import { workspaceEdit } from './requests.js';

/** A fix may parse the file again, so a selection with many problems gets fixes for the first few. */
const MOST_PROBLEMS = 5;

/** The quick fixes that need no model checking. */
export const plainQuickFixes: Feature = {
  codeActions({ documents, verdicts }, analysis, { range }): CodeAction[] {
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
  },
};
