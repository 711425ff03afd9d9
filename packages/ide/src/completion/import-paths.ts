import { importedFiles, type SourceFile } from '@crashstop/language';
import { CompletionItemKind } from 'vscode-languageserver-types';
import { importPath } from '../imports/paths.js';
import type { Suggestion } from './suggestion.js';

/** The files that are not imported yet, as strings to put after `import`. */
export function suggestImports(file: SourceFile, uris: readonly string[], written: string): Suggestion[] {
  const imported = new Set(importedFiles(file).map(({ textDocument }) => textDocument.uri));
  return uris.flatMap((uri) => {
    const path = importPath(file, uri);
    return path === undefined || (imported.has(uri) && path !== written)
      ? []
      : [{ label: path, kind: CompletionItemKind.File }];
  });
}
