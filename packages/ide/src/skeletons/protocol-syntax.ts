import { CRASH } from '@crashstop/core';
import { ast, integerNamedBy } from '@crashstop/language';
import { AstUtils, type AstNode } from 'langium';

export type Branch = Pick<ast.Block, 'ranges' | 'statements'>;

/** If a branch of a choice is one `if`: its conditions, and the branches that the choice has in each case. */
export function withoutGuard(
  branches: readonly Branch[],
): { conditions: ast.Expression[]; branches: Branch[][] } | undefined {
  const at = branches.findIndex(
    ({ ranges, statements }) => ranges.length === 0 && statements.length === 1 && ast.isConditional(statements[0]),
  );
  if (at < 0) return undefined;
  const { arms, otherwise } = branches[at].statements[0] as ast.Conditional;
  return {
    conditions: arms.map(({ condition }) => condition),
    branches: [...arms.map(({ body }) => body), otherwise].map((block) =>
      branches.toSpliced(at, 1, ...(block?.statements.length ? [block] : [])),
    ),
  };
}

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

export function opensWithCrash({ statements: [first] }: Branch): boolean {
  return ast.isMessage(first) && first.label === CRASH;
}

export function opensWithSend({ statements }: Branch): boolean {
  return (
    statements.flatMap((statement) => AstUtils.streamAst(statement).toArray()).find(ast.isMessage)?.from === undefined
  );
}
