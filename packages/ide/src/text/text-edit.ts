import type { Range, TextEdit } from 'vscode-languageserver-types';
import type { SourceFile } from '@crashstop/language';
import type { Span } from './token-search.js';

export interface Replacement extends Span {
  readonly text: string;
}

/** For each file that changes, its replacements in order. */
export type Changes = ReadonlyMap<SourceFile, readonly Replacement[]>;

export function changesIn(file: SourceFile, ...replacements: Replacement[]): Changes {
  return new Map([[file, replacements.toSorted((a, b) => a.start - b.start)]]);
}

export function rangeOfSpan({ textDocument }: SourceFile, { start, end }: Span): Range {
  return { start: textDocument.positionAt(start), end: textDocument.positionAt(end) };
}

export function spanOfRange({ textDocument }: SourceFile, { start, end }: Range): Span {
  return { start: textDocument.offsetAt(start), end: textDocument.offsetAt(end) };
}

export function textEditsOf(file: SourceFile, replacements: readonly Replacement[]): TextEdit[] {
  return replacements.map((replacement) => ({ range: rangeOfSpan(file, replacement), newText: replacement.text }));
}

export function replacementsOf(file: SourceFile, edits: readonly TextEdit[]): Replacement[] {
  return edits.map(({ range, newText }) => ({ ...spanOfRange(file, range), text: newText }));
}

/** The file's text after replacements that are in order and do not overlap. */
export function textAfter(file: SourceFile, replacements: readonly Replacement[]): string {
  const text = file.textDocument.getText();
  const pieces = replacements.map(
    (replacement, index) => text.slice(replacements[index - 1]?.end ?? 0, replacement.start) + replacement.text,
  );
  return pieces.join('') + text.slice(replacements.at(-1)?.end ?? 0);
}
