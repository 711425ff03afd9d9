import { flowOf } from '../flow.js';
import { blocksOf, referenceKey, referencesOf, type ProcessDefinition, type Statement } from '../program.js';
import type { ProcessProblem, ProcessTyping } from './findings.js';

/** The statements that no path reaches, and the calls and `par`s that look as if their path went on after them. */
export function reachabilityProblems(
  definition: ProcessDefinition,
  { types }: Pick<ProcessTyping, 'types'>,
): ProcessProblem[] {
  const flow = flowOf(definition);
  const message =
    'This can never run: a call, `par`, `continue` or `end` finishes every path to it. Remove it, or move it earlier.';
  const unreachable = new Set(flow.unreachable);
  const skipping = flow.statements.flatMap((statement): ProcessProblem[] => {
    const skipped = flow.writtenAfter(statement);
    if ((statement.kind !== 'call' && statement.kind !== 'par') || !skipped || unreachable.has(skipped)) return [];
    // Whoever hands over an endpoint that the skipped statements need cannot mean them to run.
    const handsOver = statementsIn(statement)
      .flatMap(referencesOf)
      .some(
        (use) => types.get(use.id)?.some(({ kind }) => kind === 'endpoint') && flow.useAt(skipped, referenceKey(use)),
      );
    return handsOver || skipped.kind === 'end' ? [] : [skips(statement, skipped)];
  });
  return [
    ...flow.unreachable.map(({ id }) => ({ code: 'unreachable-statement' as const, at: id, message })),
    ...skipping,
  ];
}

function skips({ id: at, kind }: Statement, skipped: Statement): ProcessProblem {
  const what = `${kind === 'call' ? 'A call' : 'A `par`'} never comes back, so this path skips`;
  if (skipped.kind === 'continue' && skipped.isNextRound) {
    const message = `${what} the remaining rounds of the \`for\`. To run them side by side, write \`par for\`.`;
    return { code: 'skipped-statements', at, message };
  }
  const message = `${what} the statements after its block. Move them into the branches that should run them, or run both in a \`par\`.`;
  return { code: 'skipped-statements', at, message, related: { at: skipped.id, message: 'This is skipped.' } };
}

function statementsIn(statement: Statement): Statement[] {
  return [statement, ...blocksOf(statement).flatMap((block) => block.statements.flatMap(statementsIn))];
}
