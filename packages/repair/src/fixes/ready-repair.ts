import { withAssumptions } from '@crashstop/core';
import { textAfter } from '@crashstop/ide';
import { fileOf, quoteLabel, withText, type ProtocolModel } from '@crashstop/language';
import type { Budget } from '../search/budget.js';
import { findDilemma } from '../search/dilemma.js';
import { declaredName } from '../search/farewells.js';
import { FreshWords } from '../writing/fresh-words.js';
import { clearing, type Obstacle } from '../writing/preparation.js';
import {
  obstaclesAt,
  readinessAt,
  readinessInLoops,
  readyLabel,
  withReadiness,
  type Readiness,
} from '../writing/readiness.js';
import { counterpartIn, followUp } from './follow-up.js';
import { Goals } from './goals.js';
import { bestRecoveries } from './recoveries.js';
import { isSound, repairProtocol, type Repaired } from './repair-protocol.js';

export interface ReadyRepair extends Repaired {
  /** The labels of the messages that it adds to runs with no crash. */
  readonly labels: readonly string[];
}

interface Remedies {
  readonly messages: readonly Readiness[];
  /** What may have to be written out before a message can go where it is needed. */
  readonly obstacles: readonly Obstacle[];
}

/** With more of either, it is no longer the user's protocol. */
const MAX_MESSAGES = 4;
const MAX_GROWTH = 10;
const MAX_VARIANTS = 60;
/** A variant that needs a longer search than this would not read well. */
const MAX_CANDIDATES = 60;

/**
 * A repair for a protocol that no new branch can keep live. It adds the fewest messages that it can find, by which
 * roles say that they are ready, so that each knows whom to turn to after a crash. It still invents no outcome.
 */
export function repairWithReadiness(original: ProtocolModel, whole: Budget): ReadyRepair | undefined {
  const words = new FreshWords(fileOf(original.declaration));
  const budget = whole.part(1, MAX_CANDIDATES);
  const maxLines = MAX_GROWTH * fileOf(original.declaration).textDocument.lineCount;
  const goals = new Goals(original, budget);
  const variants = [{ model: original, added: [] as Readiness[] }];
  const texts = new Set<string>();
  const consider = (model: ProtocolModel, text: string, added: Readiness[]): void => {
    const changed = texts.has(text) ? undefined : counterpartIn(withText(fileOf(model.declaration), text), model);
    texts.add(text);
    if (changed && goals.areMetBy(withAssumptions(changed.protocol, { maxCrashes: 0 })))
      variants.push({ model: changed, added });
  };
  for (const [index, { model, added }] of variants.entries()) {
    if (index > MAX_VARIANTS || budget.isSpent) break;
    const remedies = remediesFor(model, goals, budget);
    const repaired = remedies || added.length === 0 ? undefined : repairProtocol(model, {}, budget);
    if (repaired && isSound(repaired) && repaired.text.split('\n').length <= maxLines) {
      const decisions = added.map((each) => describeReadiness(each, words));
      return {
        ...repaired,
        ...followUp(original, repaired.text, budget.limits),
        labels: [...new Set(added.map((each) => readyLabel(each, words)))],
        decisions: [...new Set(decisions), ...repaired.decisions],
      };
    }
    if (!remedies || added.length === MAX_MESSAGES || variants.length > MAX_VARIANTS) continue;
    for (const readiness of remedies.messages)
      consider(model, withReadiness(model, readiness, words), [...added, readiness]);
    const edits = clearing(model, remedies.obstacles);
    if (edits.length > 0) consider(model, textAfter(fileOf(model.declaration), edits), added);
  }
  return undefined;
}

/** What might take away what stands in the way of a live repair; nothing if nothing does. */
function remediesFor(model: ProtocolModel, goals: Goals, budget: Budget): Remedies | undefined {
  // A global protocol cannot have two messages cross, so its queues are of no help.
  const protocol = withAssumptions(model.protocol, { queues: 0 });
  const dilemma = findDilemma(protocol, budget);
  if (!dilemma && goals.unmet(bestRecoveries({ ...model, protocol }, {}, goals, budget)[0].result).length === 0)
    return undefined;
  const nodes = dilemma ? [dilemma.needy, dilemma.otherwise] : [...protocol.nodes.keys()];
  const inLoops = dilemma?.isLoop ? readinessInLoops(model, dilemma) : [];
  return {
    messages: [...inLoops, ...nodes.flatMap((node) => readinessAt(model, node))],
    obstacles: nodes.flatMap((node) => obstaclesAt(model, node)),
  };
}

function describeReadiness(readiness: Readiness, words: FreshWords): string {
  const { from, to, when } = readiness;
  const label = quoteLabel(readyLabel(readiness, words));
  return `Even when nothing crashes, ${declaredName(from)} now tells ${declaredName(to)} ${label} ${when}.`;
}
