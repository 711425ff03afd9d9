import type { AstNode } from 'langium';
import type { Changes, Replacement } from '../text/text-edit.js';
import type { Span } from '../text/token-search.js';
import { Layout } from '../text/layout.js';
import type { Problem, SourceFile } from '@crashstop/language';

/** A change that the light bulb offers. */
export interface Fix {
  readonly title: string;
  readonly changes: Changes;
  /** Whether it is most likely what the user wants. */
  readonly preferred?: boolean;
  /** What it mends. Without one it is a refactoring. */
  readonly problem?: Problem;
}

export function spanOfNode({ $cstNode }: AstNode): Span {
  return { start: $cstNode?.offset ?? 0, end: $cstNode?.end ?? 0 };
}

export function insertion(offset: number, text: string): Replacement {
  return { start: offset, end: offset, text };
}

/** The offset just after the last character before `offset` that is no white space. */
export function contentEndBefore({ textDocument }: SourceFile, offset: number): number {
  return textDocument.getText().slice(0, offset).trimEnd().length;
}

/** Adds lines at the end of a pair of braces. They have a tab for each level of indentation. */
export function beforeClosingBrace(file: SourceFile, owner: AstNode, lines: readonly string[]): Replacement {
  const layout = Layout.of(file);
  const { start: opening, end } = spanOfNode(owner);
  const start = contentEndBefore(file, end - 1);
  const isFirst = file.textDocument.getText()[start - 1] === '{';
  const body = [...(isFirst ? [] : ['']), ...lines].map((line) =>
    line === '' ? layout.lineEnd : line.replace(/^\t*/, (tabs) => layout.lineBreak(opening, tabs.length + 1)),
  );
  return { start, end: end - 1, text: body.join('') + layout.lineBreak(opening) };
}
