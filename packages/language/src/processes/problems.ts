import { PROCESS_PROBLEMS, reliableDelegations, type ProcessProblem } from '@crashstop/core';
import type * as ast from '../generated/ast.js';
import { locateHead } from '../problems/heads.js';
import { memoised } from '../memo.js';
import { errorAt, relatedAt, type Problem, type Related } from '../problems/problem.js';
import { isIntact } from '../source/intact.js';
import { fileOf } from '../source/source-file.js';
import type { Processes } from './processes.js';

/** The type errors of a file's processes. One with a syntax error gets none, since they would only echo it. */
export function processProblems(processes: Processes): Problem[] {
  const own = processes.declarations
    .filter(isIntact)
    .flatMap((declaration) => processes.typingOf(declaration)?.problems ?? []);
  const delegations = reliableDelegations(processes.typing).filter(
    ({ at }) => fileOf(processes.map.nodeOf(at)) === processes.file,
  );
  return [...[...own, ...delegations].map((problem) => located(processes, problem)), ...brokenImports(processes)];
}

export function located(processes: Processes, { code, at, message, expected, related }: ProcessProblem): Problem {
  const { map } = processes;
  const links: Related[] = [
    ...(expected ? processes.sourcesOf(expected) : []).map((node) => ({
      location: locateHead(node),
      message: 'The protocol says so here.',
    })),
    ...(related ? [{ location: map.locate(related.at), message: related.message }] : []),
  ];
  return {
    severity: PROCESS_PROBLEMS[code],
    code,
    message,
    location: map.locate(at),
    related: links,
    node: map.nodeOf(at),
  };
}

/** A call is no better than the process it calls, whose errors show only in its own file. */
function brokenImports(processes: Processes): Problem[] {
  const { file, map, typing } = processes;
  const faultBehind = memoised((callee: ast.ProcessDeclaration): ast.ProcessDeclaration | undefined => {
    const definition = map.definitions.get(callee);
    if (!definition || fileOf(callee).syntaxProblems.length > 0) return callee;
    const faulty = typing.firstFaulty(definition);
    return faulty && (map.nodeOf(faulty.id) as ast.ProcessDeclaration);
  });
  return processes.importedCalls().flatMap(({ call, callee }) => {
    const faulty = faultBehind(callee);
    if (!faulty || fileOf(faulty) === file) return [];
    const where = faulty === callee ? 'its own file' : `${faulty.name}, which it calls,`;
    const related = [relatedAt({ node: faulty, property: 'name' }, `${faulty.name} is declared here.`)];
    return errorAt(
      'broken-import',
      { node: call, property: 'process' },
      `${callee.name} cannot be used until the errors in ${where} are mended.`,
      related,
    );
  });
}
