import { describeAssumptions, type WeakestAssumptions } from '@crashstop/core';
import { countOf, listOf, type ProtocolModel } from '@crashstop/language';

const RELIABLE = 'Which roles must be reliable?';
const CRASHES = 'How many crashes can this take?';

export interface AssumptionAnswer {
  /** The question that it answers. */
  readonly group: string;
  readonly label: string;
  readonly description: string;
  /** What the protocol's header would have to say. Absent where there is nothing to change. */
  readonly change?: { readonly reliable: readonly string[] } | { readonly maxCrashes: number | null };
}

/** The weakest assumptions under which a protocol's required properties hold, as a list to pick from. */
export function assumptionAnswers(model: ProtocolModel, weakest: WeakestAssumptions): AssumptionAnswer[] {
  return [...reliableChoices(model, weakest), crashChoice(model, weakest)];
}

function reliableChoices(model: ProtocolModel, weakest: WeakestAssumptions): AssumptionAnswer[] {
  const choice = choiceIn(RELIABLE);
  const now = model.protocol.roles.filter(({ reliable }) => reliable).map(({ name }) => name);
  const sets = describeAssumptions(weakest).map(({ text, roles }) => {
    const isCurrent = roles.length === now.length && roles.every((role) => now.includes(role));
    return choice(
      text || 'None',
      isCurrent
        ? 'as it is now'
        : `enough to be ${listOf(model.required)}${model.rules.length > 0 ? ', and to keep the rules' : ''}`,
      isCurrent ? undefined : { reliable: roles },
    );
  });
  if (!weakest.complete) return [...sets, choice('There may be other answers', 'a limit cut the search short')];
  return sets.length > 0 ? sets : [choice('No set of roles is enough', whyNone(weakest))];
}

function crashChoice(model: ProtocolModel, weakest: WeakestAssumptions): AssumptionAnswer {
  const { maxCrashes, complete, dashedRules } = weakest;
  const choice = choiceIn(CRASHES);
  if (maxCrashes === null)
    return complete
      ? choice(dashedRules?.length ? 'No number will do' : 'Not even 0', whyNone(weakest))
      : choice('Unknown', 'a limit cut the search short');
  const isAll = maxCrashes === model.protocol.roles.filter(({ reliable }) => !reliable).length;
  const budget = isAll ? null : maxCrashes;
  const label = `${complete || isAll ? '' : 'At least '}${countOf(maxCrashes, 'crash', 'crashes')}${isAll ? ': every role that may crash' : ''}`;
  return budget === model.protocol.maxCrashes
    ? choice(label, 'as it is now')
    : choice(label, 'with the roles that are reliable now', { maxCrashes: budget });
}

function whyNone({ dashedRules = [] }: WeakestAssumptions): string {
  return dashedRules.length > 0
    ? `${listOf(dashedRules)} can hold only with a crash that the protocol cannot take`
    : 'it fails even if nothing crashes';
}

function choiceIn(
  group: string,
): (label: string, description: string, change?: AssumptionAnswer['change']) => AssumptionAnswer {
  return (label, description, change) => ({ group, label, description, change });
}
