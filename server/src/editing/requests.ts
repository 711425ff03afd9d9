import { textEditsOf, type Replacement } from '@crashstop/ide';
import type { SourceFile } from '@crashstop/language';
import type { TextDocumentIdentifier, WorkspaceEdit } from 'vscode-languageserver';
import type { Documents } from '../documents.js';

/** A handler for a request about one file. If there is no such file, the answer is `null`. */
export function aboutFile<P extends { textDocument: TextDocumentIdentifier }, R>(
  documents: Documents,
  answer: (file: SourceFile, params: P) => R | undefined,
): (params: P) => R | null {
  return (params) => {
    const file = documents.fileOf(params.textDocument.uri);
    return (file && answer(file, params)) ?? null;
  };
}

/** A file's URI as the editor spells it. */
export function editorUri(documents: Documents, uri: string): string {
  return documents.openDocument(uri)?.uri ?? uri;
}

export function workspaceEdit(
  documents: Documents,
  changes: Iterable<readonly [SourceFile, readonly Replacement[]]>,
): WorkspaceEdit {
  return {
    changes: Object.fromEntries(
      [...changes].map(([file, replacements]) => [
        editorUri(documents, file.textDocument.uri),
        textEditsOf(file, replacements),
      ]),
    ),
  };
}
