import { CRASH } from '@crashstop/core';
import { ast, integerNamedBy } from '@crashstop/language';
import { AstUtils, type AstNode } from 'langium';

/** For a body with one index that calls itself, as in `do Ask[i + 1]`: the constant that it is likely to count up to. */
export function counterBound(target: ast.DoTarget): string | undefined {
  const nodes = AstUtils.streamAst(target).toArray();
  if (target.indices.length !== 1 || !nodes.some((node) => ast.isDo(node) && node.target.ref === target))
    return undefined;
  return nodes.filter(ast.isVariableUse).map(integerNamedBy).find(ast.isConstant)?.name;
}

export function statementsOf(body: ast.DoTarget): ast.Statement[] {
  return ast.isLocal(body) ? body.body.statements : body.statements;
}

export function rolesIn(statement: ast.Statement): ast.RoleUse[] {
  if (ast.isChoice(statement)) return [statement.at];
  return ast.isMessage(statement) ? [...(statement.from ? [statement.from] : []), ...statement.to] : [];
}

export function isLocal(node: AstNode): boolean {
  return AstUtils.hasContainerOfType(node, ast.isLocal);
}

export function opensWithCrash({ statements: [first] }: ast.Block): boolean {
  return ast.isMessage(first) && first.label === CRASH;
}

export function opensWithSend(block: ast.Block): boolean {
  return AstUtils.streamAst(block).find(ast.isMessage)?.from === undefined;
}
