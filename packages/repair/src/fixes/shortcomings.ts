import { CRASH, type ActionNode, type Protocol } from '@crashstop/core';
import { describeNode, fileOf, listOf, quoteLabel, unguardedReceives, type ProtocolModel } from '@crashstop/language';
import type { AstNode } from 'langium';
import type { Budget } from '../search/budget.js';
import { findDilemma, type Dilemma } from '../search/dilemma.js';
import { declaredName } from '../search/farewells.js';
import { trusting } from './assumed.js';
import { bestRecoveries } from './recoveries.js';
import { isSound, repairProtocol, type Repaired } from './repair-protocol.js';

/** A protocol for which no repair was found that does all that it should, and what the user can do next. */
export interface Shortcoming {
  /** What could not be done, as a sentence. */
  readonly problem: string;
  /** Lists of labels that would do it, if a crash counted as those. */
  readonly likes: readonly string[];
  /** The roles and families of which any one would do it, if it were reliable too. */
  readonly suspects: readonly string[];
  /** Whether messages by which roles say that they are ready might do it. */
  readonly mayNeedReadiness: boolean;
}

/** Advice is worth only a few short searches. */
const MAX_TRIED = 12;
const MAX_CANDIDATES = { like: 8, reliable: 60 };
const NO_ADVICE = { likes: [], suspects: [], mayNeedReadiness: false };

export function shortcomingOf(
  model: ProtocolModel,
  repaired: Repaired,
  given: readonly string[],
  budget: Budget,
): Shortcoming {
  const labels = siblingLabels(model).filter((label) => label !== '');
  const like = given.filter((label) => labels.includes(label));
  const problem = describeProblem(model, repaired, like, budget.part(1 / 4));
  // What could not even be written safely would fare no better in any other way.
  if (repaired.unmet.includes('safe')) return { problem, ...NO_ADVICE };
  const works = (changed: ProtocolModel | undefined, tried: readonly string[], glance: Budget): boolean => {
    if (!changed || glance.isSpent) return false;
    if (repaired.goals.areMetBy(changed.protocol)) return true;
    const [{ recovery }] = bestRecoveries(changed, { like: tried }, repaired.goals, glance);
    // That look at the model is quick, but not all that it finds can be written.
    const written = repaired.goals.areMetBy(recovery.protocol) && repairProtocol(changed, { like: tried }, glance);
    return !!written && isSound(written);
  };

  const forLikes = budget.part(1 / 4, MAX_CANDIDATES.like);
  const worksLike = (tried: readonly string[]): boolean => works(model, tried, forLikes);
  const single = labels.slice(0, MAX_TRIED).filter((label) => worksLike([label]));
  const together = single.length === 0 && labels.length > 1 ? [labels.toReversed(), labels].find(worksLike) : undefined;

  const forRoles = budget.part(1 / 4, MAX_CANDIDATES.reliable);
  const unreliable = new Set(
    model.protocol.roles.flatMap(({ name, reliable }) => (reliable ? [] : declaredName(name))),
  );
  const suspects = [...unreliable].slice(0, MAX_TRIED).filter((name) => works(trusting(model, name), like, forRoles));
  return {
    problem,
    likes: together ? [together.join()] : single,
    suspects,
    mayNeedReadiness: like.length === 0 && mayNeedReadiness(model, repaired),
  };
}

export function unwritable({ name }: ProtocolModel, like: readonly string[]): Shortcoming {
  const problem = `${name} is left as it was: no repair was found that ${describeKind(like)} and keeps the roles in step.`;
  return { problem, ...NO_ADVICE };
}

/** Over queues, local types can have two roles send at once, so neither need know who is about to speak. */
export function mayNeedReadiness({ protocol, declaration, isGlobal }: ProtocolModel, { unmet }: Repaired): boolean {
  const canInsert = (isGlobal || !protocol.queues) && fileOf(declaration).notation !== 'mpstk';
  return canInsert && unmet.includes('live') && !unmet.includes('safe');
}

/** The labels beside which a crash branch is missing, anywhere or at one statement. */
export function siblingLabels(model: ProtocolModel, only?: AstNode): string[] {
  const receives = unguardedReceives(model).filter(({ statement }) => statement === (only ?? statement));
  const branches = receives.flatMap(({ node }) => (model.protocol.nodes[node] as ActionNode).branches);
  return [...new Set(branches.map(({ label }) => label))].filter((label) => label !== CRASH);
}

export function describeRulesInTheWay(rules: readonly string[]): string {
  return `would break the ${rules.length > 1 ? 'rules' : 'rule'} ${listOf(rules)}`;
}

function describeProblem(model: ProtocolModel, repaired: Repaired, like: readonly string[], budget: Budget): string {
  const { unmet, brokenRules } = repaired;
  const kind = describeKind(like);
  if (brokenRules.length > 0)
    return `${model.name} is left as it was: the repair that ${kind} ${describeRulesInTheWay(brokenRules)}.`;
  const dilemma = like.length === 0 && unmet.includes('live') ? findDilemma(model.protocol, budget) : undefined;
  return dilemma
    ? `Crash branches alone cannot keep ${model.name} live without inventing an outcome: ${describeDilemma(dilemma, model.protocol)}.`
    : `No repair was found that ${kind} and keeps ${model.name} ${listOf(unmet)}.`;
}

function describeKind(like: readonly string[]): string {
  return like.length > 0 ? `treats a crash like ${listOf(like.map(quoteLabel), 'or')}` : 'invents no outcome';
}

function describeDilemma({ crashed, role, peer, needy, otherwise, isLoop }: Dilemma, { nodes }: Protocol): string {
  const instead = isLoop ? 'is in a loop that it may never leave' : describeNode(nodes[otherwise] ?? { kind: 'end' });
  return `if ${crashed} crashes, ${role} cannot tell whether ${peer} ${describeNode(nodes[needy])}, or ${instead}`;
}
