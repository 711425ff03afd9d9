import { CRASH } from '@crashstop/core';
import { analyse, unguardedReceives, withText, type ProtocolModel, type SourceFile } from '@crashstop/language';
import { Budget, type RepairLimits } from '../search/budget.js';
import { withProcessBranches } from './follow-up.js';
import { repairWithReadiness } from './ready-repair.js';
import { isSound, repairProtocol, type Repaired } from './repair-protocol.js';
import { mayNeedReadiness, shortcomingOf, unwritable, type Shortcoming } from './shortcomings.js';

export interface FixOptions extends RepairLimits {
  /** The labels that a crash counts as, at the receives that have one. */
  readonly like?: readonly string[];
  /** Whether it may change runs with no crash: to mend unexpected labels and deadlocks, or to make a live repair possible. */
  readonly mends?: boolean;
}

export interface Fixed {
  readonly file: SourceFile;
  /** What the repairs have each role do, a sentence for each. */
  readonly decisions: readonly string[];
  readonly shortcomings: readonly Shortcoming[];
}

/** The file with the missing crash branches added: to each protocol, within the limits for each, and then to the processes. */
export function fixFile(start: SourceFile, options: FixOptions): Fixed {
  let file = start;
  const [decisions, shortcomings]: [string[], Shortcoming[]] = [[], []];
  const count = analyse(start).protocols.length;
  const apply = (model: ProtocolModel, repaired: Repaired): void => {
    file = withText(file, repaired.text);
    decisions.push(...repaired.decisions.map((line) => (count > 1 ? `${model.name}: ${line}` : line)));
  };
  for (let index = 0; index < count && !options.isCancelled?.(); index++) {
    const budget = new Budget(options);
    let model = analyse(file).protocols[index];
    const mended = options.mends ? repairProtocol(model, { mends: true }, budget.part(1 / 3)) : undefined;
    if (mended && isSound(mended)) apply(model, mended);
    model = analyse(file).protocols[index];
    if (!lacksCrashBranches(model, budget)) continue;
    const plain = repairProtocol(model, { like: options.like }, budget);
    const addsMessages = options.mends && !options.like && plain && mayNeedReadiness(model, plain);
    const repaired = (addsMessages ? repairWithReadiness(model, budget) : undefined) ?? plain;
    if (repaired?.brokenRules.length === 0) apply(model, repaired);
    if (repaired && !isSound(repaired)) shortcomings.push(shortcomingOf(model, repaired, options.like ?? [], budget));
    if (!repaired && options.like) shortcomings.push(unwritable(model, options.like));
  }
  return { file: withProcessBranches(file, options), decisions, shortcomings };
}

/** The labels that a crash could count as, in any protocol of a file. */
export function receivedLabels(file: SourceFile): string[] {
  const nodes = analyse(file).protocols.flatMap(({ protocol }) => protocol.nodes);
  const labels = nodes.flatMap((node) => (node.kind === 'receive' ? node.branches.map(({ label }) => label) : []));
  return [...new Set(labels)].filter((label) => label !== CRASH && label !== '');
}

/** A budget can make a crash branch needless. */
function lacksCrashBranches(model: ProtocolModel, budget: Budget): boolean {
  if (unguardedReceives(model).length === 0) return false;
  return (
    model.protocol.maxCrashes === null || budget.check(model.protocol, ['safe']).properties.safe?.verdict !== 'holds'
  );
}
