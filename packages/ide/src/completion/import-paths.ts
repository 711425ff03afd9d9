import { importedFiles, notationOfPath, type SourceFile } from '@crashstop/language';
import { URI, UriUtils } from 'langium';
import { CompletionItemKind } from 'vscode-languageserver-types';
import type { Suggestion } from './suggestion.js';

/** The path by which `file` would import another; nothing if it cannot. */
export function importPath(file: SourceFile, uri: string): string | undefined {
  const [target, notation] = [URI.parse(uri), notationOfPath(uri)];
  if (
    (notation !== 'mpst' && notation !== 'scribble') ||
    target.scheme !== file.uri.scheme ||
    UriUtils.equals(target, file.uri)
  )
    return undefined;
  const path = UriUtils.relative(UriUtils.dirname(file.uri), target);
  return (path.startsWith('../') ? path : `./${path}`).replace(/["\\]/g, '\\$&');
}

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
