import { importedFiles, importsOf, type SourceFile } from '@crashstop/language';
import { CompletionItemKind } from 'vscode-languageserver-types';
import { moduleNameFor, writeModule } from '../imports/modules.js';
import { importPath } from '../imports/paths.js';
import { isAtLineEnd, type TypingContext } from './context.js';
import { escapeSnippet, type Suggestion } from './suggestion.js';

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

/** The same, as names of modules. */
export function suggestModules(context: TypingContext, uris: readonly string[]): Suggestion[] {
  const { file, head } = context;
  const imported = new Set(
    importsOf(file).flatMap(([node, target]) =>
      node.$cstNode?.offset === head[0].startOffset ? [] : target.textDocument.uri,
    ),
  );
  const names = uris.flatMap((uri) => (imported.has(uri) ? [] : (moduleNameFor(file, uri) ?? [])));
  return [...new Set(names)].map(writeModule).map((label) => ({
    label,
    kind: CompletionItemKind.Module,
    snippet: isAtLineEnd(context) ? `${escapeSnippet(label)};` : undefined,
  }));
}
