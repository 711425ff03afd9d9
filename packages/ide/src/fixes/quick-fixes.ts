import type { Problem, SourceFile } from '@crashstop/language';
import { addMissingLocal, declareUnknown } from './declarations.js';
import type { Fix } from './fix.js';
import { removeCrashBranch, removeUnreachable } from './removals.js';
import { correctSpelling, replaceLookAlikes } from './spelling.js';

type Fixer = (file: SourceFile, problem: Problem, workspace: () => readonly SourceFile[]) => Fix[];

const FIXERS: ReadonlyMap<Problem['code'], readonly Fixer[]> = new Map<Problem['code'], Fixer[]>([
  ['syntax', [replaceLookAlikes]],
  ['unknown-name', [correctSpelling, declareUnknown]],
  ['unknown-peer', [correctSpelling]],
  ['missing-local', [addMissingLocal]],
  ['unreachable-statement', [removeUnreachable]],
  ['needless-crash-branch', [removeCrashBranch]],
]);

export function hasPlainFixes({ code }: Problem): boolean {
  return FIXERS.has(code);
}

/** The fixes for a problem of `file` that need no model checking. `workspace` is called only to look for an import. */
export function plainFixes(file: SourceFile, problem: Problem, workspace: () => readonly SourceFile[]): Fix[] {
  return (FIXERS.get(problem.code) ?? []).flatMap((fixer) => fixer(file, problem, workspace));
}
