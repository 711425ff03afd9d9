import { fileOf, firstFrom, kindOf, type Token } from '@crashstop/language';
import type { AstNode } from 'langium';
import { endOf } from './token-search.js';

/** A node as it is written, on one line and without comments. Of one that has a body, only what comes before it. */
export function sourceOf(node: AstNode): string {
  const { tokens } = fileOf(node);
  const { offset = 0, end = 0 } = node.$cstNode ?? {};
  let text = '';
  for (
    let index = firstFrom(tokens, offset);
    tokens[index]?.startOffset < end && kindOf(tokens[index]) !== '{';
    index++
  ) {
    const { image, startOffset } = tokens[index];
    const isSpaced =
      text !== '' && endOf(tokens[index - 1]) < startOffset && !text.endsWith('(') && !/^[),;]$/.test(image);
    text += isSpaced ? ` ${image}` : image;
  }
  return text;
}

/** The text of the doc comment before a node, without its stars. */
export function docCommentOf(node: AstNode): string | undefined {
  const { tokens, comments } = fileOf(node);
  const offset = node.$cstNode?.offset ?? 0;
  const before = tokens[firstFrom(tokens, offset) - 1] as Token | undefined;
  const between = comments.slice(firstFrom(comments, before?.startOffset ?? 0), firstFrom(comments, offset));
  const comment = between.findLast(({ image }) => image.startsWith('/**') && image !== '/**/');
  const lines = comment?.image.slice(3, -2).split(/\r\n?|\n/);
  return (
    lines
      ?.map((line, index) => (index === 0 ? line : line.trimStart().replace(/^\*/, '')).trim())
      .join('\n')
      .trim() || undefined
  );
}
