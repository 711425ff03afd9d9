import { carryOverAt, describeNameAt, type CarryOver } from '@crashstop/ide';
import type { Feature, HoverPart } from '../feature.js';
import { codeBlock, linkTo, messageToMarkdown } from '../markdown.js';

/** On `new`, the properties that carry over. On a name in a process, its type there. */
export const processHover: Feature = {
  hover({ verdicts }, analysis, position): HoverPart[] {
    const carryOver = carryOverAt(analysis, () => verdicts.standings(analysis), position);
    if (carryOver) return [{ range: carryOver.range, markdown: carryOverToMarkdown(carryOver) }];
    const name = describeNameAt(analysis.processes, position);
    const paragraphs =
      name?.excerpts.flatMap(({ caption, code }) => [...(caption ? [caption] : []), codeBlock(code)]) ?? [];
    return name && paragraphs.length > 0 ? [{ range: name.range, markdown: paragraphs.join('\n\n') }] : [];
  },
};

function carryOverToMarkdown({ headline, details, obstacle }: CarryOver): string {
  const link = obstacle ? [linkTo(obstacle, `See line ${obstacle.range.start.line + 1}.`)] : [];
  return [`**${messageToMarkdown(headline)}**`, ...details.map(messageToMarkdown), ...link].join('\n\n');
}
