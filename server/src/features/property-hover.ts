import { isProperty, MPSTK_NAMES, type Property } from '@crashstop/core';
import {
  ast,
  declarationsOf,
  describeLimit,
  explainProperty,
  locate,
  PROPERTY_MEANINGS,
  rangeContains,
} from '@crashstop/language';
import type { Standing } from '../checks/verdicts.js';
import type { Feature } from '../feature.js';
import { explanationToMarkdown } from './failure-hover.js';

/** On a property after `ensures`: what it means, and how the protocol fares. */
export const propertyHover: Feature = {
  hover({ verdicts }, analysis, position) {
    const requirements = declarationsOf(analysis.file)
      .filter(ast.isProtocolDeclaration)
      .flatMap(({ ensures }) => ensures);
    return requirements.flatMap((requirement) => {
      const { property } = requirement;
      const { range } = locate(requirement);
      if (!isProperty(property) || !rangeContains(range, position)) return [];
      const standing = verdicts.standings(analysis).find(({ model }) => model.declaration === requirement.$container);
      const meaning = `**${property}**: ${PROPERTY_MEANINGS[property]} It must hold under every possible crash. mpstk calls it \`${MPSTK_NAMES[property]}\`.`;
      return [{ range, markdown: `${meaning}\n\n${describeVerdict(standing, property)}` }];
    });
  },
};

function describeVerdict(standing: Standing | undefined, property: Property): string {
  if (standing?.state === 'checking') return 'It is being checked.';
  if (standing?.state !== 'current' || !standing.result) return 'It has not been checked for this version of the file.';
  const { model, result } = standing;
  const explanation = explainProperty(model, result, property);
  if (explanation) return `**It fails here.** ${explanationToMarkdown(explanation)}`;
  return result.properties[property]?.verdict === 'holds'
    ? '**It holds here.**'
    : `**It is unknown here:** ${describeLimit(result)}.`;
}
