import { CRASH, entryOf, quoteLabel, type ProcessProblem } from '@crashstop/core';
import {
  analyse,
  ast,
  declarationsOf,
  distinctProblems,
  isIntact,
  listOf,
  locate,
  located,
  locationKey,
  rangesTouch,
  typeProblemsOf,
  type Analysis,
  type Processes,
} from '@crashstop/language';
import type { Range, TextEdit } from 'vscode-languageserver-types';
import { Additions } from '../skeletons/additions.js';
import { implementation } from '../skeletons/implementations.js';
import { changesIn, replacementsOf } from '../text/text-edit.js';
import type { Fix } from './fix.js';
import { markReliable } from './mark-reliable.js';
import { respellings } from './process-spelling.js';
import { skippedStep } from './skipped-step.js';

/** Each fix retypes a process or two, so a selection with many problems gets fixes for the first few. */
const MOST_PROBLEMS = 10;

/** The quick fixes for the type errors in a range. One mistake in many copies of a process gets one fix for them all. */
export function processFixes({ processes }: Analysis, range: Range): Fix[] {
  const { declarations, map, expansion } = processes;
  const mistakes = new Map<string, { declaration: ast.ProcessDeclaration; problems: ProcessProblem[] }>();
  for (const declaration of expansion.exhausted ? [] : declarations) {
    if (!isIntact(declaration) || !rangesTouch(locate(declaration).range, range)) continue;
    // Where to go on from the end of a process is also offered on its name, which is where the cursor is in an empty one.
    const isOnName = rangesTouch(locate({ node: declaration, property: 'name' }).range, range);
    for (const problem of typeProblemsOf(processes, declaration)) {
      const location = map.locate(problem.at);
      if (!(isOnName && map.nodeOf(problem.at) === declaration.body) && !rangesTouch(location.range, range)) continue;
      entryOf(mistakes, `${locationKey(location)} ${problem.code}`, () => ({
        declaration,
        problems: [],
      })).problems.push(problem);
    }
  }
  return [...mistakes.values()].slice(0, MOST_PROBLEMS).flatMap(({ declaration, problems }) => {
    const [problem] = distinctProblems(problems.map((each) => located(processes, each)));
    return fixesFor(processes, declaration, problems).map((fix) => ({ ...fix, problem }));
  });
}

/** "Implement this role", on a role's declaration and on the head of a `local` block. */
export function roleImplementations({ file, processes }: Analysis, range: Range): Fix[] {
  if (file.notation !== 'mpst' || file.syntaxProblems.length > 0) return [];
  const isAt = (node: ast.RoleDeclaration | ast.Local): boolean => {
    const whole = locate(node).range;
    return rangesTouch(ast.isLocal(node) ? { start: whole.start, end: locate(node.body).range.start } : whole, range);
  };
  const targets = declarationsOf(file)
    .filter(ast.isProtocolDeclaration)
    .flatMap((protocol) =>
      [...protocol.roles, ...protocol.locals]
        .filter(isAt)
        .map((node) => ({ protocol, target: ast.isLocal(node) && node.name === undefined ? node.role.ref : node })),
    );
  return [...new Map(targets.map((entry) => [entry.target, entry])).values()]
    .slice(0, MOST_PROBLEMS)
    .flatMap(({ protocol, target }) => {
      if (!target) return [];
      const title = `Implement this ${ast.isLocal(target) ? 'block' : 'role'}: ${target.name}`;
      return fixOf(processes, { title }, implementation(processes, protocol, target));
    });
}

function fixesFor(
  processes: Processes,
  declaration: ast.ProcessDeclaration,
  problems: readonly ProcessProblem[],
): Fix[] {
  const [{ code, at, alternatives = [] }] = problems;
  const node = processes.map.nodeOf(at);
  const adding = (title: string, write: (additions: Additions) => TextEdit[] | undefined): Fix[] =>
    fixOf(processes, { title, preferred: true }, write(new Additions(processes, declaration)));
  switch (code) {
    case 'missing-crash-branch': {
      const receive = node as ast.Receive;
      const peer = receive.channel.roles.at(-1)?.$cstNode?.text.replaceAll('`', '');
      return [
        ...adding(`Add a crash branch for ${peer}`, (additions) => additions.branches(problems, [CRASH])),
        ...markReliable(processes, receive, (file) => analyse(file).problems),
      ];
    }
    case 'missing-branch': {
      const title = `Add the missing ${alternatives.length > 1 ? 'branches' : 'branch'} ${listOf(alternatives.map(quoteLabel))}`;
      return adding(title, (additions) => additions.branches(problems, alternatives));
    }
    case 'endpoint-unfinished': {
      const title = `Implement ${declaration.body.statements.length === 0 ? '' : 'the rest of '}this role`;
      return node === declaration.body ? adding(title, (additions) => additions.rest()) : [];
    }
    case 'wrong-action':
      return skippedStep(processes, problems);
    case 'wrong-peer': {
      const skipped = skippedStep(processes, problems);
      const others = respellings(processes, problems);
      return [...skipped, ...others.map((fix) => ({ ...fix, preferred: fix.preferred && skipped.length === 0 }))];
    }
    case 'unknown-variable':
    case 'unknown-role':
    case 'unknown-label':
    case 'unreachable-branch':
      return respellings(processes, problems);
    default:
      return [];
  }
}

function fixOf({ file }: Processes, head: Omit<Fix, 'changes'>, edits: TextEdit[] | undefined): Fix[] {
  return edits ? [{ ...head, changes: changesIn(file, ...replacementsOf(file, edits)) }] : [];
}
