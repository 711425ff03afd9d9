import { AstUtils, type AstNode } from 'langium';
import * as ast from '../generated/ast.js';
import { protocolAround } from '../names/declarations.js';
import { problemAtHead } from '../problems/heads.js';
import { locate, type Problem, type Severity } from '../problems/problem.js';
import { listOf } from '../problems/wording.js';
import { nodesUnder } from '../source/nodes.js';
import type { PointId } from './flow.js';
import type { Interactions } from './interactions.js';
import type { StatementFlow, Succession } from './statement-flow.js';

/** One problem for each run of a protocol's statements that no path reaches in any copy, with where that run starts. */
export function unreachableStatements(
  protocol: ast.ProtocolDeclaration,
  { flow, successions }: StatementFlow,
  roots: readonly PointId[],
): { start: PointId; problem: Problem }[] {
  const reached = flow.reachable(roots);
  const reachedSomewhere = new Set(successions.filter(({ entry }) => reached.has(entry)).map(subjectOf));
  const dead = new Map<AstNode, Succession>();
  for (const succession of successions) {
    const subject = subjectOf(succession);
    if (reached.has(succession.beforeEntry) && !reachedSomewhere.has(subject) && protocolAround(subject) === protocol)
      dead.set(subject, dead.get(subject) ?? succession);
  }
  return [...dead.values()].flatMap((succession) => {
    const problem = deadProblem(succession);
    return problem ? { start: succession.entry, problem } : [];
  });
}

/** What would be unreachable: a statement, or where one round of a `for` follows another, the body of that `for`. */
function subjectOf({ before, statement }: Succession): AstNode {
  return before.bindings === statement.bindings ? statement.origin : statement.origin.$container;
}

function deadProblem(succession: Succession): Problem | undefined {
  const [before, statement] = [succession.before.origin, succession.statement.origin];
  // What follows an `if` may be there for other values. An empty branch is an error of its own, and is not followed.
  if (ast.isConditional(before) || (ast.isChoice(before) && before.branches.some(isEmpty))) return undefined;
  if (subjectOf(succession) !== statement) {
    const message =
      'Only the first round of this `for` can run: no path gets past it. Move the loop outside the `for`.';
    const loop = statement.$container.$container as AstNode;
    return dependsOnValues(before) ? undefined : problemAtHead('warning', 'unreachable-statement', loop, message);
  }
  const dead = (statement.$container.statements as ast.Statement[]).slice(statement.$containerIndex);
  const [severity, message] = describe(before, dead);
  const { uri, range } = locate(statement);
  const location = { uri, range: { start: range.start, end: locate(dead[dead.length - 1]).range.end } };
  return { severity, code: 'unreachable-statement', message, location, node: statement };
}

function describe(before: ast.Statement, dead: readonly ast.Statement[]): [Severity, string] {
  if (ast.isEnd(before) || ast.isContinue(before)) {
    return [
      'error',
      `This can never run: it follows \`${before.$type.toLowerCase()}\`. Remove it, or move it earlier.`,
    ];
  }
  const reason = 'no path gets past the statement before it';
  if (dependsOnValues(before)) return ['warning', `At these sizes this never runs, and so is not checked: ${reason}.`];
  // Scribble accepts statements that only other roles take part in. After an endless loop they run, and are not here.
  const earlier = rolesIn([before]);
  const others = [...rolesIn(dead)];
  const isAcceptedByScribble =
    !AstUtils.hasContainerOfType(before, ast.isLocal) && others.length > 0 && !others.some((role) => earlier.has(role));
  return isAcceptedByScribble
    ? [
        'warning',
        `This is never reached, and so is not checked: ${reason}. Move it earlier: ${listOf(others)} will not wait for the other roles.`,
      ]
    : ['error', `This can never run: ${reason}. Remove it, or move it earlier.`];
}

/** Whether other constants or indices might let a path through a statement, or through what it calls. */
function dependsOnValues(statement: ast.Statement): boolean {
  const bodies = new Set<AstNode>([statement]);
  for (const body of bodies) {
    for (const node of nodesUnder(body)) {
      if (ast.isConditional(node) || ast.isIndexRange(node)) return true;
      if (ast.isDo(node) && node.target.ref) bodies.add(node.target.ref);
    }
  }
  return false;
}

function rolesIn(statements: readonly ast.Statement[]): Set<string> {
  const nodes = statements.flatMap(nodesUnder);
  return new Set(nodes.filter(ast.isRoleUse).map(({ role }) => role.$refText));
}

function isEmpty(block: ast.Block): boolean {
  return block.statements.length === 0;
}

/** A warning for each of a protocol's handlers that gives no receive a crash branch. */
export function idleHandlers(
  protocol: ast.ProtocolDeclaration,
  { handlers }: StatementFlow,
  { usedHandlers }: Interactions,
): Problem[] {
  const written = new Set([...handlers.keys()].map(({ origin }) => origin));
  return [...written]
    .filter((handler) => !usedHandlers.has(handler) && protocolAround(handler) === protocol)
    .map((handler) => {
      const roles = listOf(
        handler.roles.map(({ $cstNode }) => $cstNode?.text ?? ''),
        'or',
      );
      const message = `This handler never runs: no receive from ${roles} in its \`try\` lacks a crash branch. A crash is noticed only by waiting for the role that crashed.`;
      return problemAtHead('warning', 'unreachable-statement', handler, message);
    });
}
