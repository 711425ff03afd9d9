import { AstUtils, type AstNode } from 'langium';
import * as ast from '../generated/ast.js';
import { memoised } from '../memo.js';
import { indicesAround, integerNamedBy } from '../names/integers.js';
import { errorAt, type Problem } from '../problems/problem.js';

export type VariableBinder = ast.Parameter | ast.Binder | ast.Let | ast.New;

const variablesOf = memoised((process: ast.ProcessDeclaration): ReadonlySet<string> =>
  AstUtils.streamAst(process)
    .filter(bindsVariable)
    .map(({ name }) => name)
    .toSet(),
);

/** The index or constant that a name in a process stands for. A variable hides a constant in all of its process. */
export const integerInProcess = memoised((use: ast.VariableUse): ast.Index | ast.Constant | undefined => {
  const named = use.role ? undefined : integerNamedBy(use);
  const process = ast.isConstant(named) && AstUtils.getContainerOfType(use, ast.isProcessDeclaration);
  return process && variablesOf(process).has(use.variable) ? undefined : named;
});

/** Whether the expansion decides a condition: it has an index or a constant, and no variable. */
export const isDecided = memoised((condition: ast.Expression): boolean => {
  const names = AstUtils.streamAst(condition).filter(ast.isVariableUse).toArray();
  return names.length > 0 && names.every((use) => integerInProcess(use));
});

/** The variables that an index would hide, and those that hide a constant where only a constant can stand. */
export function nameClashes(process: ast.ProcessDeclaration): Problem[] {
  return AstUtils.streamAst(process)
    .flatMap((node) => {
      if (bindsVariable(node) && indicesAround(node).some(({ name }) => name === node.name))
        return errorAt(
          'duplicate-name',
          { node, property: 'name' },
          `${node.name} is an index here. Use another name.`,
        );
      if (!ast.isVariableUse(node) || node.role || !integerNamedBy(node) || integerInProcess(node)) return [];
      const message = `${node.variable} is a variable of this process, which hides the constant. Rename the variable.`;
      return isInIndex(node) ? errorAt('bad-expression', node, message) : [];
    })
    .toArray();
}

function isInIndex(use: ast.VariableUse): boolean {
  let outermost: AstNode = use;
  while (ast.isExpression(outermost.$container)) outermost = outermost.$container;
  return ['index', 'indices', 'low', 'high'].includes(outermost.$containerProperty ?? '');
}

function bindsVariable(node: AstNode): node is VariableBinder {
  return ast.isParameter(node) || ast.isBinder(node) || ast.isLet(node) || ast.isNew(node);
}
