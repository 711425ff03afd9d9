import { listOf, rangeContains, shownSteps, type Explanation } from '@crashstop/language';
import type { Feature } from '../feature.js';
import { linkTo, messageToMarkdown } from '../markdown.js';

/** On a faulty statement: the cause, and the run that leads to it. */
export const failureHover: Feature = {
  hover({ verdicts }, analysis, position) {
    return verdicts.findings(analysis).flatMap(({ failure, location: { range } }) => {
      if (!failure || !rangeContains(range, position)) return [];
      const heading = `**This breaks ${listOf(failure.properties)}.**`;
      return [{ range, markdown: `${heading} ${explanationToMarkdown(failure.explanation)}` }];
    });
  },
};

export function explanationToMarkdown(explanation: Explanation): string {
  // The advice that follows is in the diagnostic, which editors show alongside.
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
