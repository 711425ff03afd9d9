import { analyse, unguardedReceives, withText, type ProtocolModel, type SourceFile } from '@crashstop/language';
import type { Candidate } from './candidate.js';
import { withProcessBranches } from './follow-up.js';
import { withLastWords } from './last-words.js';
import { POLICIES } from '../search/plan.js';
import { prepared } from './preparation.js';
import { improve, type Start } from './search.js';
import { Workbench, type RepairLimits } from './workbench.js';

const MAX_CANDIDATES = 400;

/** The best way found to handle every crash in one protocol. */
export function handleAllCrashes(model: ProtocolModel, limits: RepairLimits): Candidate {
  const bench = new Workbench(prepared(model), limits);
  const revised = improve(bench, uniformStarts(bench, model.isGlobal), {
    allCrashes: true,
    maxCandidates: limits.maxCandidates ?? MAX_CANDIDATES,
  });
  if (!model.isGlobal) return revised;
  const best = withLastWords(bench, revised);
  if (best.result.unsafePlaces.length === 0) return best;
  // A local type can always just stop. A global one may have no projectable way to, but can always halt.
  const halted = bench.complete(bench.original, { kind: 'halt' }, true);
  return halted.result.unsafePlaces.length < best.result.unsafePlaces.length && halted.result.limit === null
    ? halted
    : best;
}

/** Lazy, since the first may do. */
function* uniformStarts(bench: Workbench, isGlobal: boolean): Generator<Start> {
  for (const plain of POLICIES) {
    for (const policy of isGlobal ? [{ ...plain, everywhere: true }, plain] : [plain])
      yield { candidate: bench.complete(bench.original, policy, true), policy };
  }
}

/** The file with the missing crash branches added: to each protocol, within `limits` for each, and then to the processes. */
export function fixFile(start: SourceFile, limits: RepairLimits): SourceFile {
  let file = start;
  for (const index of analyse(start).protocols.keys()) {
    const model = analyse(file).protocols[index];
    if (unguardedReceives(model).length === 0 || limits.isCancelled?.()) continue;
    const best = handleAllCrashes(model, limits);
    if (best.plan.size > 0) file = withText(file, best.text);
  }
  return withProcessBranches(file, limits);
}
