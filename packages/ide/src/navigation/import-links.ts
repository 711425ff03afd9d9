import { locate, type SourceFile } from '@crashstop/language';
import type { DocumentLink } from 'vscode-languageserver-types';

/** The path or module name of each import that leads to a file. */
export function importLinks(file: SourceFile): (DocumentLink & { target: string })[] {
  return [...file.imports].flatMap(([node, imported]) =>
    typeof imported === 'string'
      ? []
      : [
          {
            range: locate({ node, property: node.path === undefined ? 'module' : 'path' }).range,
            target: imported.textDocument.uri,
          },
        ],
  );
}
