import type { DocumentLink } from 'vscode-languageserver-types';
import { locate } from '../problems/problem.js';
import type { SourceFile } from '../workspace/source-file.js';

/** The path of each import that leads to a file. */
export function importLinks(file: SourceFile): (DocumentLink & { target: string })[] {
  return [...file.imports].flatMap(([node, imported]) =>
    typeof imported === 'string'
      ? []
      : [{ range: locate({ node, property: 'path' }).range, target: imported.textDocument.uri }],
  );
}
