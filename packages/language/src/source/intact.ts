import type { MismatchedTokenException } from 'chevrotain';
import type { Declaration } from '../generated/ast.js';
import { memoised } from '../memo.js';
import { declarationsOf, fileOf, type SourceFile } from './source-file.js';

const damagedDeclarations = memoised((file: SourceFile): ReadonlySet<Declaration> => {
  const declarations = declarationsOf(file);
  if (file.syntaxProblems.some(({ code }) => code !== 'syntax')) return new Set(declarations);
  const offsets = [
    ...file.parseResult.lexerErrors.map(({ offset }) => offset),
    // The token before an error, since the one at it may open the next declaration.
    ...file.parseResult.parserErrors.map(
      (error) => (error as MismatchedTokenException).previousToken?.startOffset || error.token.startOffset,
    ),
  ].map((offset) => (Number.isNaN(offset) ? Infinity : offset));
  offsets.sort((a, b) => b - a);
  const damaged = new Set<Declaration>();
  let index = declarations.length - 1;
  for (const offset of offsets) {
    while (index >= 0 && (declarations[index].$cstNode?.offset ?? 0) > offset) index--;
    if (index >= 0) damaged.add(declarations[index]);
  }
  return damaged;
});

/** Whether a declaration parsed without error. If not, any part of it that the types promise may be missing. */
export function isIntact(declaration: Declaration): boolean {
  return !damagedDeclarations(fileOf(declaration)).has(declaration);
}
