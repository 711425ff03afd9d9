import { describeBasis, isProperty, MPSTK_NAMES, type Property } from '@crashstop/core';
import {
  ast,
  declarationsOf,
  describeLimit,
  describeSize,
  explainProperty,
  explainRule,
  locate,
  PROPERTY_MEANINGS,
  rangeContains,
  resultOfRule,
  type Analysis,
  type ProtocolModel,
} from '@crashstop/language';
import type { Position } from 'vscode-languageserver-types';
import { messageToMarkdown } from '../text/markdown.js';
import type { Standing } from '../verdicts/standing.js';
import { summariseProtocols } from '../verdicts/summary.js';
import { explanationToMarkdown } from './failures.js';
import type { HoverPart } from './part.js';

/** On the name of a protocol, a property or a rule: how it fares. */
export function verdictHover(analysis: Analysis, standings: readonly Standing[], position: Position): HoverPart[] {
  return [
    ...protocolHover(analysis, standings, position),
    ...propertyHover(analysis, standings, position),
    ...ruleHover(standings, position),
  ];
}

function protocolHover(analysis: Analysis, standings: readonly Standing[], position: Position): HoverPart[] {
  return summariseProtocols(analysis, standings)
    .filter(({ range }) => rangeContains(range, position))
    .map(({ range, lines, notes }) => {
      const verdicts = lines.map(({ text }) => messageToMarkdown(text)).join('  \n');
      return { range, markdown: [verdicts, ...notes.map(messageToMarkdown)].filter(Boolean).join('\n\n') };
    });
}

/** A rule that is broken has a failure's hover. */
function ruleHover(standings: readonly Standing[], position: Position): HoverPart[] {
  return standings.flatMap(({ model, result, state }) =>
    model.rules.flatMap(({ name, declaration }) => {
      const { range } = locate({ node: declaration, property: 'name' });
      if (state !== 'current' || !result || !rangeContains(range, position)) return [];
      const outcome = resultOfRule(result, name);
      if (outcome.verdict !== 'holds') return [];
      const witness = explainRule(model, result, name);
      const markdown = witness
        ? explanationToMarkdown(witness)
        : messageToMarkdown(`${name} ${describeBasis(outcome) ?? 'holds on every run'}${atSize(model)}.`);
      return [{ range, markdown }];
    }),
  );
}

/** On a property after `ensures`: what it means, and how the protocol fares. */
function propertyHover(analysis: Analysis, standings: readonly Standing[], position: Position): HoverPart[] {
  const requirements = declarationsOf(analysis.file)
    .filter(ast.isProtocolDeclaration)
    .flatMap(({ ensures }) => ensures);
  return requirements.flatMap((requirement) => {
    const { property } = requirement;
    const { range } = locate(requirement);
    if (!isProperty(property) || !rangeContains(range, position)) return [];
    const standing = standings.find(({ model }) => model.declaration === requirement.$container);
    const meaning = `**${property}**: ${PROPERTY_MEANINGS[property]} It must hold under every possible crash. mpstk calls it \`${MPSTK_NAMES[property]}\`.`;
    return [{ range, markdown: `${meaning}\n\n${describeVerdict(standing, property)}` }];
  });
}

function describeVerdict(standing: Standing | undefined, property: Property): string {
  if (standing?.state === 'checking') return 'It is being checked.';
  if (standing?.state !== 'current' || !standing.result) return 'It has not been checked for this version of the file.';
  const { model, result } = standing;
  const explanation = explainProperty(model, result, property);
  if (explanation) return `**It fails here.** ${explanationToMarkdown(explanation)}`;
  const outcome = result.properties[property];
  if (outcome?.verdict !== 'holds') return `**It is unknown here:** ${describeLimit(result)}.`;
  const basis = describeBasis(outcome);
  return `**It ${messageToMarkdown(`${basis ?? 'holds here'}${atSize(model)}`)}.**`;
}

function atSize(model: ProtocolModel): string {
  return describeSize(model) && `, with ${describeSize(model)}`;
}
