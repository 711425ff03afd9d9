import { CRASH, type ActionNode } from '@crashstop/core';
import {
  analyse,
  listOf,
  quoteLabel,
  unguardedReceives,
  withText,
  type ProtocolModel,
  type SourceFile,
} from '@crashstop/language';
import type { AstNode } from 'langium';
import { Budget, type RepairLimits } from '../search/budget.js';
import { withProcessBranches } from './follow-up.js';
import { bestRecoveries, isSound, repairProtocol, type Repaired } from './repair-protocol.js';

export interface FixOptions extends RepairLimits {
  /** The labels that a crash counts as, at the receives that have one. */
  readonly like?: readonly string[];
  /** Whether to mend unexpected labels and deadlocks too, which changes what happens when nothing crashes. */
  readonly mends?: boolean;
}

/** A protocol for which no repair was found that does all that it should. */
export interface Shortcoming {
  /** What could not be done, as a sentence. */
  readonly problem: string;
  /** Lists of labels that would do it, if a crash counted as those. */
  readonly likes: readonly string[];
}

export interface Fixed {
  readonly file: SourceFile;
  /** What the repairs have each role do, a sentence for each. */
  readonly decisions: readonly string[];
  readonly shortcomings: readonly Shortcoming[];
}

const MAX_LIKES_TRIED = 12;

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
    const repaired = repairProtocol(model, { like: options.like }, budget);
    if (repaired?.brokenRules.length === 0) apply(model, repaired);
    if (repaired && !isSound(repaired)) shortcomings.push(shortcomingOf(model, repaired, options.like ?? [], budget));
  }
  return { file: withProcessBranches(file, options), decisions, shortcomings };
}

/** The labels beside which a crash branch is missing, anywhere or at one statement. */
export function siblingLabels(model: ProtocolModel, only?: AstNode): string[] {
  const receives = unguardedReceives(model).filter(({ statement }) => statement === (only ?? statement));
  const branches = receives.flatMap(({ node }) => (model.protocol.nodes[node] as ActionNode).branches);
  return [...new Set(branches.map(({ label }) => label))].filter((label) => label !== CRASH);
}

/** The labels that a crash could count as, in any protocol of a file. */
export function receivedLabels(file: SourceFile): string[] {
  const nodes = analyse(file).protocols.flatMap(({ protocol }) => protocol.nodes);
  const labels = nodes.flatMap((node) => (node.kind === 'receive' ? node.branches.map(({ label }) => label) : []));
  return [...new Set(labels)].filter((label) => label !== CRASH && label !== '');
}

export function describeRulesInTheWay(rules: readonly string[]): string {
  return `would break the ${rules.length > 1 ? 'rules' : 'rule'} ${listOf(rules)}`;
}

/** A budget can make a crash branch needless. */
function lacksCrashBranches(model: ProtocolModel, budget: Budget): boolean {
  if (unguardedReceives(model).length === 0) return false;
  return (
    model.protocol.maxCrashes === null || budget.check(model.protocol, ['safe']).properties.safe?.verdict !== 'holds'
  );
}

function shortcomingOf(model: ProtocolModel, repaired: Repaired, like: readonly string[], budget: Budget): Shortcoming {
  const { goals, unmet, brokenRules } = repaired;
  const kind = like.length > 0 ? `treats a crash like ${listOf(like.map(quoteLabel), 'or')}` : 'invents no outcome';
  const problem =
    brokenRules.length > 0
      ? `${model.name} is left as it was: the repair that ${kind} ${describeRulesInTheWay(brokenRules)}.`
      : `No repair was found that ${kind} and keeps ${model.name} ${listOf(unmet)}.`;
  const labels = siblingLabels(model).filter((label) => label !== '');
  // Advice is worth only a short search for each label.
  const glance = new Budget({ ...budget.part(1 / 4).limits, maxCandidates: 8 });
  const works = (tried: readonly string[]): boolean => {
    if (glance.isSpent) return false;
    const [{ recovery }] = bestRecoveries(model, { like: tried }, goals, glance);
    const result = goals.check(recovery.protocol);
    return goals.shortfall(result).every((count) => count === 0) && goals.brokenRules(result).length === 0;
  };
  const single = labels.slice(0, MAX_LIKES_TRIED).filter((label) => works([label]));
  const together = single.length === 0 && labels.length > 1 ? [labels.toReversed(), labels].find(works) : undefined;
  return { problem, likes: together ? [together.join()] : single };
}
