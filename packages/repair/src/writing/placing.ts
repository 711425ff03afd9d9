import { ast } from '@crashstop/language';
import type { AstNode } from 'langium';
import { spanOfNode, type Draft } from './draft.js';
import { braced, isBrief } from './statements.js';

type Lines = readonly string[];

/** Adds branches to a choice, laid out like the ones that it has. */
export function addBranches(draft: Draft, choice: ast.Choice, branches: readonly Lines[]): void {
  const [span, last] = [spanOfNode(choice), spanOfNode(choice.branches[choice.branches.length - 1])];
  const between =
    choice.branches.length > 1 ? draft.text.slice(spanOfNode(choice.branches.at(-2) as AstNode).end, last.start) : '';
  const startsLine = /[\r\n]\s*or\b/.test(between);
  const isFlat = draft.isOneLine(last) && branches.every(isBrief);
  const gap = startsLine ? '\n' : ' ';
  const lines = isFlat ? [branches.map((branch) => `or ${braced(branch)}`).join(gap)] : orBlocks(branches, 'or {');
  draft.add({
    start: startsLine ? last.start : span.start,
    // A comment after the last branch is about that branch, so it stays with it if the new one starts a line.
    end: startsLine ? draft.withCommentsAfter(last.end) : last.end,
    after: gap + lines.join('\n'),
  });
}

/** Makes some statements the first branch of a new choice. */
export function addChoice(draft: Draft, statements: readonly AstNode[], at: string, branches: readonly Lines[]): void {
  const span = spanOfNode(statements[0], statements.at(-1));
  const isBare = statements.length === 1 && draft.withCommentsAfter(span.end) === span.end && draft.isOneLine(span);
  if (isBare && ast.isMessage(statements[0]) && branches.every(isBrief))
    draft.add({ ...span, before: `choice at ${at} { `, after: [' }', ...branches.map(braced)].join(' or ') });
  else draft.enclose(span, `choice at ${at} {`, orBlocks(branches, '} or {'));
}

/** Puts statements in a `try`. */
export function addTry(
  draft: Draft,
  statements: readonly AstNode[],
  handlers: readonly { readonly head: string; readonly body: Lines }[],
): void {
  const span = spanOfNode(statements[0], statements.at(-1));
  const isFlat =
    draft.isOneLine(span) &&
    !draft.layout.startsLine(span.start) &&
    draft.withCommentsAfter(span.end) === span.end &&
    handlers.every(({ body }) => isBrief(body));
  const blockOf = (body: Lines): string => (isFlat || body.length === 0 ? braced(body) : `{\n${body.join('\n')}\n}`);
  const closing = ['}', ...handlers.map(({ head, body }) => `${head} ${blockOf(body)}`)].join(' ');
  if (isFlat) draft.add({ ...span, before: 'try { ', after: ` ${closing}` });
  // Comments that open the body belong to its statements.
  else draft.enclose({ ...span, start: draft.withCommentsBefore(span.start) }, 'try {', [closing]);
}

/** Adds statements at the start of a block. */
export function openWith(draft: Draft, block: ast.Block, lines: Lines): void {
  const span = spanOfNode(block);
  const inside = draft.withCommentsAfter(span.start + 1);
  const gap = draft.isOneLine(span) && isBrief(lines) ? ' ' : '\n';
  draft.add({ start: inside, end: inside, after: gap + lines.join(gap) });
}

function orBlocks(branches: readonly Lines[], opening: string): string[] {
  return [...branches.flatMap((branch, index) => [index > 0 ? '} or {' : opening, ...branch]), '}'];
}
