import { check } from '@crashstop/core';
import { processFixes, textAfter } from '@crashstop/ide';
import {
  analyse,
  fileOf,
  isError,
  isInProcess,
  withText,
  type Code,
  type Problem,
  type ProtocolModel,
  type SourceFile,
} from '@crashstop/language';
import type { RepairLimits } from '../search/budget.js';
import { tidied } from '../writing/tidy.js';

const MISSING_BRANCHES: readonly Code[] = ['missing-crash-branch', 'missing-branch'];
/** What a process gets when its protocol gains a message. */
const SKIPPED_STEPS: readonly Code[] = ['wrong-action', 'wrong-peer'];

/** The receives in a file's processes that lack a branch of their protocol. */
export function missingProcessBranches(file: SourceFile): Problem[] {
  return processProblems(file, MISSING_BRANCHES);
}

function processProblems(file: SourceFile, codes: readonly Code[]): Problem[] {
  return analyse(file).problems.filter((problem) => isInProcess(problem) && codes.includes(problem.code));
}

/** Adds to the processes the branches that their protocols have. */
export function withProcessBranches(start: SourceFile, limits: RepairLimits): SourceFile {
  const file = drafted(start, MISSING_BRANCHES, limits);
  return file === start ? start : withText(start, tidied(start, file));
}

/** One place at a time, as each may change the next. */
function drafted(start: SourceFile, codes: readonly Code[], { timeoutMs, isCancelled }: RepairLimits): SourceFile {
  const deadline = Date.now() + timeoutMs;
  let file = start;
  for (let skipped = 0; Date.now() < deadline && !isCancelled?.();) {
    const problem = processProblems(file, codes).at(skipped);
    if (!problem) break;
    const fix = processFixes(analyse(file), problem.location.range).find(
      (each) => each.preferred && each.problem?.code === problem.code && each.problem.node === problem.node,
    );
    const edits = fix?.changes.get(file) ?? [];
    // The other fix for a wrong peer would redirect one of the user's messages.
    const isRedirection = problem.code === 'wrong-peer' && edits.some(({ start, end }) => start < end);
    if (fix && !isRedirection) file = withText(file, textAfter(file, edits));
    else skipped++;
  }
  return file;
}

/** A repair of one protocol, as it is offered. */
export interface FollowedUp {
  readonly text: string;
  readonly changesProcesses: boolean;
  /** In processes, and in the protocols that carry this one's endpoints. */
  readonly newErrors: number;
}

/** Keeps processes that matched a protocol matching it after a repair, and counts what the repair breaks even so. */
export function followUp(model: ProtocolModel, text: string, limits: RepairLimits): FollowedUp {
  const before = fileOf(model.declaration);
  const repaired = withText(before, text);
  const inStep = missingProcessBranches(before).length === 0;
  // The user's own slips are not a repair's to mend.
  const codes = [...MISSING_BRANCHES, ...(processProblems(before, SKIPPED_STEPS).length === 0 ? SKIPPED_STEPS : [])];
  const after = inStep ? drafted(repaired, codes, limits) : repaired;
  const errorsIn = (file: SourceFile): number =>
    analyse(file).problems.filter(isError).length - (inStep ? 0 : missingProcessBranches(file).length);
  const fails = ({ protocol, required }: ProtocolModel): boolean =>
    Object.values(check(protocol, { ...limits, properties: required }).properties).some(
      ({ verdict }) => verdict === 'fails',
    );
  const broken = analyse(before).protocols.filter((other, index) => {
    const changed = analyse(after).protocols[index];
    const isAffected =
      other.declaration !== model.declaration && JSON.stringify(other.protocol) !== JSON.stringify(changed.protocol);
    return isAffected && fails(changed) && !fails(other);
  });
  return {
    text: tidied(before, after),
    changesProcesses: after !== repaired,
    newErrors: Math.max(0, errorsIn(after) - errorsIn(before)) + broken.length,
  };
}

/** The counterpart of `model` in a changed copy of its file; nothing if the change broke any protocol there. */
export function counterpartIn(changed: SourceFile, model: ProtocolModel): ProtocolModel | undefined {
  const before = analyse(fileOf(model.declaration)).protocols;
  const after = analyse(changed).protocols;
  return after.length === before.length
    ? after[before.findIndex(({ declaration }) => declaration === model.declaration)]
    : undefined;
}
