import type { AstNode } from 'langium';
import * as ast from '../generated/ast.js';
import { memoised } from '../memo.js';
import { fileOf, type SourceFile } from '../source/source-file.js';
import { visibleTopLevels } from './declarations.js';

/** The indices that are in scope at a node, the innermost first. */
export function indicesAround(node: AstNode): ast.Index[] {
  const indices: ast.Index[] = [];
  for (let inner = node, outer = node.$container; outer; inner = outer, outer = outer.$container) {
    if ('ranges' in outer) {
      const ranges = outer.ranges as ast.IndexRange[];
      // A range's bounds see the ranges before it.
      const open = ast.isIndexRange(inner) ? ranges.slice(0, inner.$containerIndex) : ranges;
      indices.push(...open.flatMap(({ index }) => index ?? []).reverse());
    }
    if (ast.isLocal(outer) && outer.member) indices.push(outer.member);
    if (ast.isLocal(outer) || ast.isProtocolDeclaration(outer) || ast.isProcessDeclaration(outer))
      indices.push(...outer.indices);
  }
  return indices;
}

/** The constants that a file sees, by name. */
export const visibleConstants = memoised(
  (file: SourceFile): ReadonlyMap<string, ast.Constant> =>
    new Map(
      visibleTopLevels(file)
        .filter(ast.isConstant)
        .map((constant): [string, ast.Constant] => [constant.name, constant])
        .reverse(),
    ),
);

/** The index or constant that a name in an expression stands for. In a process, a variable may hide the constant. */
export function integerNamedBy(use: ast.VariableUse): ast.Index | ast.Constant | undefined {
  return (
    indicesAround(use).find(({ name }) => name === use.variable) ?? visibleConstants(fileOf(use)).get(use.variable)
  );
}
