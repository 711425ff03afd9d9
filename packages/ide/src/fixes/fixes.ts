import { rangesTouch, type Analysis, type Problem, type SourceFile } from '@crashstop/language';
import type { Range } from 'vscode-languageserver-types';
import { addMissingLocal, declareUnknown } from './declarations.js';
import type { Fix } from './fix.js';
import { importableName, importUnknown } from './imports.js';
import { processFixes, roleImplementations } from './in-processes.js';
import { removeCrashBranch, removeUnreachable } from './removals.js';
import { correctSpelling, replaceLookAlikes } from './spelling.js';

/** A fix may parse the file again, so a selection with many problems gets fixes for the first few. */
const MOST_PROBLEMS = 5;

type Fixer = (file: SourceFile, problem: Problem, importable: readonly SourceFile[]) => Fix[];

const FIXERS: ReadonlyMap<Problem['code'], readonly Fixer[]> = new Map<Problem['code'], Fixer[]>([
  ['syntax', [replaceLookAlikes]],
  ['unknown-name', [correctSpelling, importUnknown, declareUnknown]],
  ['unknown-peer', [correctSpelling]],
  ['missing-local', [addMissingLocal]],
  ['unreachable-statement', [removeUnreachable]],
  ['needless-crash-branch', [removeCrashBranch]],
]);

/**
 * The fixes and refactorings for a range that need no model checking. `problems` are those that the editor shows, and
 * `importable` the files that may declare one of the {@link namesToImport}.
 */
export function fixesAt(
  analysis: Analysis,
  range: Range,
  problems: readonly Problem[],
  importable: readonly SourceFile[] = [],
): Fix[] {
  const fixes = [
    ...fixableIn(range, problems).flatMap((problem) =>
      (FIXERS.get(problem.code) ?? [])
        .flatMap((fixer) => fixer(analysis.file, problem, importable))
        .map((fix) => ({ ...fix, problem })),
    ),
    ...processFixes(analysis, range),
    ...roleImplementations(analysis, range),
  ];
  return [...new Map(fixes.map((fix) => [effectOf(fix), fix])).values()];
}

/** The unknown names in a range that an import could supply. Without any, no fix needs a look at the workspace. */
export function namesToImport({ file }: Analysis, range: Range, problems: readonly Problem[]): string[] {
  return [...new Set(fixableIn(range, problems).flatMap((problem) => importableName(file, problem) ?? []))];
}

function fixableIn(range: Range, problems: readonly Problem[]): Problem[] {
  return problems
    .filter(({ code, location }) => FIXERS.has(code) && rangesTouch(location.range, range))
    .slice(0, MOST_PROBLEMS);
}

function effectOf({ changes }: Fix): string {
  return JSON.stringify([...changes].map(([file, replacements]) => [file.textDocument.uri, replacements]));
}
