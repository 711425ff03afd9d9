import { processFixes, roleImplementations } from '@crashstop/ide';
import { CodeActionKind, type CodeAction } from 'vscode-languageserver';
import { toDiagnostic } from '../diagnostics.js';
import type { Feature } from '../feature.js';

/** Quick fixes for type errors, and "Implement this role". */
export const processActions: Feature = {
  codeActions({ documents }, analysis, { range }): CodeAction[] {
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
  },
};
