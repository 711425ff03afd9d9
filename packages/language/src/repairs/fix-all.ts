import { analyse } from '../analysis/analyse.js';
import type { ProtocolModel } from '../analysis/protocol-model.js';
import { unguardedReceives } from '../report/crash-lint.js';
import type { SourceFile } from '../workspace/source-file.js';
import { withText } from '../workspace/workspace.js';
import type { Candidate } from './candidate.js';
import { withMulticastsApart, withProcessBranches } from './follow-up.js';
import { improve, uniformStarts } from './search.js';
import { Workbench, type RepairLimits } from './workbench.js';

const MAX_CANDIDATES = 400;

/** The best way found to handle every crash in one protocol. */
export function handleAllCrashes(model: ProtocolModel, limits: RepairLimits): { bench: Workbench; best: Candidate } {
  const bench = new Workbench(withMulticastsApart(model), limits);
  return { bench, best: improve(bench, uniformStarts(bench, bench.original), { allCrashes: true, maxCandidates: MAX_CANDIDATES }) };
}

/** The file with the missing crash branches added: to each protocol, within `limits` for each, and then to the processes. */
export function fixFile(start: SourceFile, limits: RepairLimits): SourceFile {
  let file = start;
  for (const index of analyse(start).protocols.keys()) {
    const model = analyse(file).protocols[index];
    if (unguardedReceives(model).length === 0 || limits.isCancelled?.()) continue;
    const { best } = handleAllCrashes(model, limits);
    if (best.plan.size > 0) file = withText(file, best.text);
  }
  return withProcessBranches(file, () => limits.isCancelled?.() === true);
}
