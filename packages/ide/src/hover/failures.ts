import {
  ast,
  describeBroken,
  rangeContains,
  relatedPlaces,
  shownSteps,
  type Explanation,
  type Finding,
} from '@crashstop/language';
import type { Position } from 'vscode-languageserver-types';
import { linkTo, messageToMarkdown } from '../text/markdown.js';
import type { HoverPart } from './part.js';

/** VS Code's hover is 250 pixels high, and ends with the link to the quick fixes. So much fits above that. */
const ROOM = { relatedPlaces: 4, stepsInParagraph: 10 };

/** Whether VS Code can show a failure's run in its diagnostic, a row for each step. If not, the hover has it. */
export function runFitsInDiagnostic(finding: Finding): boolean {
  return relatedPlaces(finding).length <= ROOM.relatedPlaces;
}

/**
 * On a faulty statement: what it breaks, the cause, and the run that leads to it. In an editor that shows the
 * diagnostic in the same hover, only what that leaves out.
 */
export function failureHover(findings: readonly Finding[], position: Position, besideDiagnostic: boolean): HoverPart[] {
  return findings.flatMap((finding) => {
    const { failure, location } = finding;
    if (!failure || !rangeContains(location.range, position)) return [];
    const rest = !besideDiagnostic
      ? explanationToMarkdown(failure.explanation)
      : runFitsInDiagnostic(finding)
        ? ''
        : runAsParagraph(failure.explanation);
    // A rule's diagnostic opens with its name.
    if (besideDiagnostic && failure.rules.length > 0) return rest ? [{ range: location.range, markdown: rest }] : [];
    const heading = `**This breaks ${messageToMarkdown(describeBroken(failure))}.**`;
    return [{ range: location.range, markdown: `${heading} ${rest}`.trimEnd() }];
  });
}

/** Of a long run, the crashes and the end. */
function runAsParagraph(explanation: Explanation): string {
  const steps = shownSteps(explanation);
  const crashes = steps.filter(({ step }) => step.kind === 'crash').slice(0, ROOM.stepsInParagraph / 2);
  const kept = new Set([...new Set([...crashes, ...steps.toReversed()])].slice(0, ROOM.stepsInParagraph));
  return steps
    .filter((step) => kept.has(step))
    .flatMap(({ number, text, location, loops }, index, shown) => [
      ...(number > (shown[index - 1]?.number ?? 0) + 1 ? ['…'] : []),
      `${loops && !shown[index - 1]?.loops ? '↻ for ever: ' : ''}${number}.\u00a0${linkTo(location, text)}`,
    ])
    .join(' \u00a0');
}

export function explanationToMarkdown(explanation: Explanation): string {
  // The advice that follows is in the diagnostic.
  const cause = messageToMarkdown(explanation.message.replace(/(?<=\.) \p{Lu}[^.]*\.$/u, ''));
  const steps = shownSteps(explanation);
  if (steps.length === 0) return ast.isRule(explanation.node) ? cause : `${cause}\n\nThis happens at the very start.`;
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
