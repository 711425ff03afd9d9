import { flowOf } from '../flow.js';
import {
  blocksOf,
  referenceKey,
  referencesOf,
  type ProcessDefinition,
  type SyntaxId,
  type Statement,
} from '../program.js';
import type { ProcessProblem } from './findings.js';

/** The statements that no path reaches, and the calls and `par`s that look as if their path went on after them. */
export function reachabilityProblems(
  definition: ProcessDefinition,
  mayBeEndpoint: (use: SyntaxId) => boolean,
): ProcessProblem[] {
  const flow = flowOf(definition);
  const message =
    'This can never run: a call, `par`, `continue` or `end` finishes every path to it. Remove it, or move it earlier.';
  const unreachable = new Set(flow.unreachable);
  const skipping = flow.statements.flatMap((statement) => {
    const skipped = flow.writtenAfter(statement);
    if ((statement.kind !== 'call' && statement.kind !== 'par') || !skipped || skipped.kind === 'end') return [];
    if (unreachable.has(skipped)) return isNextRound(skipped) ? skips(statement, skipped) : [];
    // Whoever hands over an endpoint that the skipped statements need cannot mean them to run.
    const uses = statementsIn(statement).flatMap(referencesOf);
    return uses.some((use) => flow.useAt(skipped, referenceKey(use)) && mayBeEndpoint(use.id))
      ? []
      : skips(statement, skipped);
  });
  const written = flow.unreachable.filter((statement) => !isNextRound(statement));
  return [...written.map(({ id }) => ({ code: 'unreachable-statement' as const, at: id, message })), ...skipping];
}

function isNextRound(statement: Statement): boolean {
  return statement.kind === 'continue' && statement.isNextRound === true;
}

function skips({ id: at, kind }: Statement, skipped: Statement): ProcessProblem {
  const what = `${kind === 'call' ? 'A call' : 'A `par`'} never comes back, so this path skips`;
  if (isNextRound(skipped)) {
    const message = `${what} the remaining rounds of the \`for\`. To run them side by side, write \`par for\`.`;
    return { code: 'skipped-statements', at, message };
  }
  const message = `${what} the statements after its block. Move them into the branches that should run them, or run both in a \`par\`.`;
  return { code: 'skipped-statements', at, message, related: { at: skipped.id, message: 'This is skipped.' } };
}

function statementsIn(statement: Statement): Statement[] {
  return [statement, ...blocksOf(statement).flatMap((block) => block.statements.flatMap(statementsIn))];
}
