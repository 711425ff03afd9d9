import {
  entryOf,
  mayBeEndpointAt,
  listOf,
  PROCESS_PROBLEMS,
  reachabilityProblems,
  reliableDelegations,
  errorsOf,
  type ProcessProblem,
  type ProcessTyping,
  type SyntaxId,
} from '@crashstop/core';
import { AstUtils, type AstNode } from 'langium';
import * as ast from '../generated/ast.js';
import { locateHead } from '../problems/heads.js';
import { memoised } from '../memo.js';
import { distinctProblems } from '../problems/distinct.js';
import { errorAt, problemAt, relatedAt, type Problem, type Related } from '../problems/problem.js';
import { isIntact } from '../source/intact.js';
import { fileOf } from '../source/source-file.js';
import type { Processes } from './processes.js';
import type { ProcessSourceMap } from './source-map.js';
import { nameClashes } from './static-names.js';

/** These are about the text of a process. Its copies lack the statements that they skip. */
const ABOUT_THE_TEXT: readonly ProcessProblem['code'][] = ['unreachable-statement', 'skipped-statements'];

/** The type errors of a file's processes. One with a syntax error gets none, since they would only echo it. */
export function processProblems(processes: Processes): Problem[] {
  const { file, expansion, map, typing } = processes;
  const ofIndices = distinctProblems(expansion.problems).flatMap((problem) => shownInFile(processes, problem));
  if (expansion.exhausted) return ofIndices;
  const intact = processes.declarations.filter(isIntact);
  const delegations = reliableDelegations(typing).filter(({ at }) => fileOf(map.nodeOf(at)) === file);
  const ofTypes = [...intact.flatMap((declaration) => typeProblemsOf(processes, declaration)), ...delegations];
  return [
    ...ofIndices,
    ...intact.filter((declaration) => processes.isCopied(declaration)).flatMap(nameClashes),
    ...distinctProblems(ofTypes.map((problem) => located(processes, problem))),
    ...(ofIndices.length > 0 ? [] : intact.flatMap((declaration) => uncheckedWarning(processes, declaration))),
    ...brokenImports(processes),
  ];
}

/** Of a process with copies, each copy's. */
export function typeProblemsOf(processes: Processes, declaration: ast.ProcessDeclaration): readonly ProcessProblem[] {
  const { map, typing } = processes;
  const problems = processes.instancesOf(declaration).flatMap((definition) => typing.of(definition).problems);
  const written = map.definitions.get(declaration);
  if (!written || !processes.isCopied(declaration) || !map.instances.has(declaration)) return problems;
  const inSomeCopy = (id: SyntaxId, test: (found: ProcessTyping, copy: SyntaxId) => boolean): boolean =>
    processes.copiesOf(id).some((copy) => test(typing.of(copy.process), copy.id));
  // A branch is dead only if no copy needs it.
  const needed = new Map<AstNode, boolean>();
  const isNeeded = (label: SyntaxId): boolean =>
    entryOf(needed, map.nodeOf(label), () => inSomeCopy(label, ({ nodes }, id) => nodes.has(id)));
  return [
    ...inOneWording(
      map,
      problems.filter(
        ({ code, at }) => !ABOUT_THE_TEXT.includes(code) && !(code === 'unreachable-branch' && isNeeded(at)),
      ),
    ),
    ...reachabilityProblems(written, (use) => inSomeCopy(use, mayBeEndpointAt)),
  ];
}

/** The copies of a place can fail against unlike types. It is still one mistake, which is told as it first arises. */
function inOneWording(map: ProcessSourceMap, problems: readonly ProcessProblem[]): ProcessProblem[] {
  const firsts = new Map<AstNode, Map<string, ProcessProblem>>();
  const shapeOf = ({ message }: ProcessProblem): string => message.replace(/\d+/g, '#');
  return problems.map((problem) => {
    // This one is reported for each endpoint.
    if (problem.code === 'endpoint-unfinished') return problem;
    const byCode = entryOf(firsts, map.nodeOf(problem.at), () => new Map<string, ProcessProblem>());
    const first = entryOf(byCode, problem.code, () => problem);
    return shapeOf(first) === shapeOf(problem) ? problem : { ...problem, message: first.message };
  });
}

/** An imported process can go wrong for the indices that this file gives it. Its own file would not show that. */
function shownInFile(processes: Processes, problem: Problem): Problem[] {
  if (problem.location.uri === processes.file.textDocument.uri) return isIntactAround(problem) ? [problem] : [];
  const [first] = problem.code === 'limit' ? processes.importedCalls() : [];
  const related = [{ location: problem.location, message: 'It is here, in an imported file.' }];
  return first ? [errorAt(problem.code, first.call, problem.message, related)] : [];
}

function isIntactAround({ node }: Problem): boolean {
  const declaration = AstUtils.getContainerOfType(node, ast.isProcessDeclaration);
  return !declaration || isIntact(declaration);
}

function uncheckedWarning(processes: Processes, node: ast.ProcessDeclaration): Problem[] {
  const { file, types } = processes;
  const hasBrokenType = node.parameters.some(
    ({ type }) =>
      ast.isEndpointType(type) && !(type.target.ref && type.protocol.ref && types.isSound(type.protocol.ref)),
  );
  if (processes.instancesOf(node).length > 0 || hasBrokenType || file.syntaxProblems.length > 0) return [];
  const indices = listOf(node.indices.map(({ name }) => name));
  const message = `${node.name} is not checked: nothing calls it, and the types of its parameters give no values for ${indices}. Call it from another process.`;
  return [problemAt('warning', 'unchecked-process', { node, property: 'name' }, message)];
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
    bindings: map.copyOf(at)?.bindings,
  };
}

/** A call is no better than the process it calls, whose errors show only in its own file. */
function brokenImports(processes: Processes): Problem[] {
  const { file, expansion, map, typing } = processes;
  const faultBehind = memoised(
    (callee: ast.ProcessDeclaration): { faulty: ast.ProcessDeclaration; error?: Problem } | undefined => {
      if (!map.definitions.has(callee) || fileOf(callee).syntaxProblems.length > 0) return { faulty: callee };
      const definition = typing.firstFaulty(processes.instancesOf(callee));
      if (!definition) return undefined;
      const faulty = map.nodeOf(definition.id) as ast.ProcessDeclaration;
      const [error] = distinctProblems([
        ...expansion.problems.filter(
          ({ node }) => AstUtils.getContainerOfType(node, ast.isProcessDeclaration) === faulty,
        ),
        ...errorsOf(typing.of(definition)).map((problem) => located(processes, problem)),
      ]);
      return { faulty, error };
    },
  );
  return processes.importedCalls().flatMap(({ call, callee }) => {
    const { faulty, error } = faultBehind(callee) ?? {};
    if (!faulty || fileOf(faulty) === file) return [];
    const where = faulty === callee ? 'its own file' : `${faulty.name}, which it calls,`;
    // With indices, the error may arise only for the values that this file asks for.
    const related = [
      relatedAt({ node: faulty, property: 'name' }, `${faulty.name} is declared here.`),
      ...(error && faulty.indices.length > 0 ? [{ location: error.location, message: error.message }] : []),
    ];
    return errorAt(
      'broken-import',
      { node: call, property: 'process' },
      `${callee.name} cannot be used until the errors in ${where} are mended.`,
      related,
    );
  });
}
