import { calleeOf, depthFirst, flowOf, hasErrors, PROCESS_PROBLEMS, type ProcessDefinition, type ProcessProblem } from '@crashstop/core';
import * as ast from '../generated/ast.js';
import { locateHead } from '../lowering/sites.js';
import { declarationNameProblems } from '../names/name-problems.js';
import { errorAt, relatedAt, type Problem, type Related } from '../problems/problem.js';
import { isIntact } from '../syntax/intact.js';
import { fileOf } from '../workspace/source-file.js';
import type { Processes } from './processes.js';

/** The type errors of a file's processes. One with a syntax error gets none, since they would only echo it. */
export function processProblems(processes: Processes): Problem[] {
  const own = processes.declarations.filter(isIntact).flatMap((declaration) => processes.typingOf(declaration)?.problems ?? []);
  return [...own.map((problem) => located(processes, problem)), ...brokenImports(processes)];
}

export function located(processes: Processes, { code, at, message, expected, related }: ProcessProblem): Problem {
  const { map } = processes;
  const links: Related[] = [
    ...(expected ? processes.sourcesOf(expected) : []).map((node) => ({ location: locateHead(node), message: 'The protocol says so here.' })),
    ...(related ? [{ location: map.locate(related.at), message: related.message }] : []),
  ];
  return { severity: PROCESS_PROBLEMS[code], code, message, location: map.locate(at), related: links, node: map.nodeOf(at) };
}

/** A call is no better than the process it calls, whose errors show only in its own file. */
function brokenImports(processes: Processes): Problem[] {
  const faults = new Map<ast.ProcessDeclaration, ast.ProcessDeclaration | undefined>();
  return [...processes.map.statements.keys()].filter(ast.isCall).flatMap((call) => {
    const callee = call.process?.ref;
    if (!callee || fileOf(call) !== processes.file || fileOf(callee) === processes.file) return [];
    if (!faults.has(callee)) faults.set(callee, firstFaulty(processes, callee));
    const faulty = faults.get(callee);
    if (!faulty) return [];
    const message = `${callee.name} cannot be used until the errors in ${faulty === callee ? 'it' : `${faulty.name}, which it calls,`} are mended.`;
    return errorAt('broken-import', { node: call, property: 'process' }, message, [relatedAt({ node: faulty, property: 'name' }, `${faulty.name} is declared here.`)]);
  });
}

function firstFaulty(processes: Processes, start: ast.ProcessDeclaration): ast.ProcessDeclaration | undefined {
  const { map, program, typing } = processes;
  const callees = (definition: ProcessDefinition): ProcessDefinition[] =>
    flowOf(definition).statements.flatMap((statement) => (statement.kind === 'call' ? (calleeOf(program, statement) ?? []) : []));
  const first = map.definitions.get(start);
  for (const definition of depthFirst(first ? [first] : [], callees).postorder.reverse()) {
    const declaration = map.nodeOf(definition.id) as ast.ProcessDeclaration;
    if (fileOf(declaration) === processes.file) continue;
    const isReadable = fileOf(declaration).syntaxProblems.length === 0 && declarationNameProblems(declaration).length === 0;
    const isTypable = definition.parameters.every(({ type }) => type) && typing.of(definition).sessions.every(({ protocol }) => protocol);
    if (!isReadable || !isTypable || hasErrors(typing.of(definition))) return declaration;
  }
  return undefined;
}
