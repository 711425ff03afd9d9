import type { Analysis, SourceFile } from '@crashstop/language';
import type { Position } from 'vscode-languageserver-types';
import { codeBlock, linkTo, messageToMarkdown } from '../text/markdown.js';
import { rangeOfSpan } from '../text/text-edit.js';
import type { Standing } from '../verdicts/standing.js';
import { carryOverAt, type CarryOver } from './carry-over.js';
import type { HoverPart } from './part.js';
import { describeNameAt } from './process-names.js';
import { describeWordAt } from './words.js';

/** What there is to say of the word or the statement at a place, apart from its verdicts. */
export function hoverAt(analysis: Analysis, position: Position, standings: readonly Standing[]): HoverPart[] {
  return [...wordHover(analysis.file, position), ...processHover(analysis, standings, position)];
}

/** On a name, its declaration and doc comment. On a keyword, what it means. */
function wordHover(file: SourceFile, position: Position): HoverPart[] {
  const description = describeWordAt(file, file.textDocument.offsetAt(position));
  if (!description) return [];
  const { code, doc, note, excerpt } = description;
  const paragraphs = [
    code && codeBlock(code),
    doc && messageToMarkdown(doc),
    note && messageToMarkdown(note),
    excerpt && codeBlock(excerpt),
  ];
  return [{ range: rangeOfSpan(file, description), markdown: paragraphs.filter(Boolean).join('\n\n') }];
}

/** On `new`, the properties that carry over. On a name in a process, its type there. */
function processHover(analysis: Analysis, standings: readonly Standing[], position: Position): HoverPart[] {
  const carryOver = carryOverAt(analysis, () => standings, position);
  if (carryOver) return [{ range: carryOver.range, markdown: carryOverToMarkdown(carryOver) }];
  const name = describeNameAt(analysis.processes, position);
  const paragraphs =
    name?.excerpts.flatMap(({ caption, code }) => [...(caption ? [caption] : []), codeBlock(code)]) ?? [];
  return name && paragraphs.length > 0 ? [{ range: name.range, markdown: paragraphs.join('\n\n') }] : [];
}

function carryOverToMarkdown({ headline, details, obstacle }: CarryOver): string {
  const link = obstacle ? [linkTo(obstacle, `See line ${obstacle.range.start.line + 1}.`)] : [];
  return [`**${messageToMarkdown(headline)}**`, ...details.map(messageToMarkdown), ...link].join('\n\n');
}
