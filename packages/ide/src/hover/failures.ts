import { describeBroken, rangeContains, shownSteps, type Explanation, type Finding } from '@crashstop/language';
import type { Position } from 'vscode-languageserver-types';
import { linkTo, messageToMarkdown } from '../text/markdown.js';
import type { HoverPart } from './part.js';

/**
 * On a faulty statement: what it breaks, the cause, and the run that leads to it. An editor that shows the diagnostic
 * in the same hover has said the last two already.
 */
export function failureHover(findings: readonly Finding[], position: Position, besideDiagnostic: boolean): HoverPart[] {
  return findings.flatMap(({ failure, location: { range } }) => {
    if (!failure || !rangeContains(range, position)) return [];
    const heading = `**This breaks ${messageToMarkdown(describeBroken(failure))}.**`;
    return [
      { range, markdown: besideDiagnostic ? heading : `${heading} ${explanationToMarkdown(failure.explanation)}` },
    ];
  });
}

export function explanationToMarkdown(explanation: Explanation): string {
  // The advice that follows is in the diagnostic.
  const cause = messageToMarkdown(explanation.message.replace(/(?<=\.) \p{Lu}[^.]*\.$/u, ''));
  const steps = shownSteps(explanation);
  if (steps.length === 0) return `${cause}\n\nThis happens at the very start.`;
  const list = (loops: boolean): string =>
    steps
      .filter((step) => step.loops === loops)
      .map(({ number, text, location }) => `${number}. ${linkTo(location, text)}`)
      .join('\n');
  const skipped = steps[0].number > 1 ? `After ${steps[0].number - 1} earlier steps:` : '';
  return [
    cause,
    skipped,
    list(false),
    explanation.loopStart === null ? '' : '↻ This loop then repeats for ever:',
    list(true),
  ]
    .filter(Boolean)
    .join('\n\n');
}
