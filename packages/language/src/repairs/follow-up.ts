import { analyse } from '../analysis/analyse.js';
import { isInProcess, type Problem } from '../problems/problem.js';
import { processFixes } from '../processes/index.js';
import type { SourceFile } from '../workspace/source-file.js';
import { withEdits } from '../workspace/workspace.js';

/** The receives in a file's processes that lack a branch of their protocol. */
export function missingProcessBranches(file: SourceFile): Problem[] {
  return analyse(file).problems.filter(
    (problem) => isInProcess(problem) && (problem.code === 'missing-crash-branch' || problem.code === 'missing-branch'),
  );
}

/** Adds to the processes the branches that their protocols have, one receive at a time, as each may change the next. */
export function withProcessBranches(start: SourceFile, isSpent: () => boolean): SourceFile {
  let file = start;
  for (let skipped = 0; !isSpent();) {
    const problem = missingProcessBranches(file).at(skipped);
    if (!problem) break;
    const fix = processFixes(analyse(file), problem.location.range).find(
      (each) => each.preferred && each.problem?.code === problem.code && each.problem.node === problem.node,
    );
    if (fix) file = withEdits(file, fix.changes[file.textDocument.uri]);
    else skipped++;
  }
  return file;
}
