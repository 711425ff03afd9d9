import { describeWordAt, rangeOfSpan } from '@crashstop/ide';
import type { Feature } from '../feature.js';
import { codeBlock, messageToMarkdown } from '../markdown.js';

/** On a name, its declaration and doc comment. On a keyword, what it means. */
export const wordHover: Feature = {
  hover(_, { file }, position) {
    const description = describeWordAt(file, file.textDocument.offsetAt(position));
    if (!description) return [];
    const { code, doc, note } = description;
    const paragraphs = [code && codeBlock(code), doc && messageToMarkdown(doc), note && messageToMarkdown(note)];
    return [{ range: rangeOfSpan(file, description), markdown: paragraphs.filter(Boolean).join('\n\n') }];
  },
};
