import { AstUtils } from 'langium';
import * as ast from '../generated/ast.js';
import { locate, type Problem, type Severity } from '../problems/problem.js';
import { listOf } from '../problems/wording.js';
import type { Flow, PointId } from './flow.js';
import { endsAfterCall } from './statement-rules.js';

/** One problem for each run of statements that no path reaches, with the point where that run starts. */
export function unreachableStatements(
  flow: Flow,
  starts: readonly PointId[],
  entries: ReadonlyMap<ast.Statement, PointId>,
): { start: PointId; problem: Problem }[] {
  const reached = flow.reachable(starts);
  return [...entries].flatMap(([statement, start]) => {
    const siblings = statement.$container.statements as ast.Statement[];
    const index = statement.$containerIndex ?? 0;
    const before = siblings[index - 1] as ast.Statement | undefined;
    if (!before || reached.has(start) || !reached.has(entries.get(before) as PointId)) return [];
    const dead = siblings.slice(index);
    if (hasEmptyBranch(before) || (dead.length === 1 && endsAfterCall(before, statement))) return [];
    const [severity, message] = describe(before, dead);
    const { uri, range } = locate(statement);
    const location = { uri, range: { start: range.start, end: locate(dead[dead.length - 1]).range.end } };
    return [{ start, problem: { severity, code: 'unreachable-statement', message, location, node: statement } }];
  });
}

function describe(before: ast.Statement, dead: readonly ast.Statement[]): [Severity, string] {
  if (ast.isEnd(before) || ast.isContinue(before)) {
    return [
      'error',
      `This can never run: it follows \`${before.$type.toLowerCase()}\`. Remove it, or move it earlier.`,
    ];
  }
  // Scribble accepts a global protocol that goes on, after an endless loop, with roles that are not in the loop.
  const looping = rolesIn([before]);
  const others = [...rolesIn(dead)];
  const isAcceptedByScribble =
    !AstUtils.hasContainerOfType(before, ast.isLocal) && others.length > 0 && !others.some((role) => looping.has(role));
  return isAcceptedByScribble
    ? [
        'warning',
        `This is never reached, and so is not checked: no path gets past the statement before it. Move it earlier: ${listOf(others)} will not wait for the other roles.`,
      ]
    : ['error', 'This can never run: no path gets past the statement before it. Remove it, or move it earlier.'];
}

function rolesIn(statements: readonly ast.Statement[]): Set<string> {
  const references = statements
    .flatMap((statement) => AstUtils.streamAst(statement).toArray())
    .flatMap((node) => {
      if (ast.isMessage(node)) return node.from ? [node.from, ...node.to] : node.to;
      return ast.isDo(node) ? node.roles : [];
    });
  return new Set(references.map(({ $refText }) => $refText));
}

// An empty branch is an error of its own, and is not followed.
function hasEmptyBranch(statement: ast.Statement): boolean {
  return ast.isChoice(statement) && statement.branches.some((block) => block.statements.length === 0);
}
