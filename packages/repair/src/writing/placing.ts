import { ast } from '@crashstop/language';
import type { AstNode } from 'langium';
import { BREAK, spanOfNode, type Draft, type Line } from './draft.js';
import { braced, isBrief } from './statements.js';

/** Room for the indentation that is still to come, from a `try` or from choices around. */
const SLACK = 8;

/** Adds branches to a choice, laid out like the ones that it has. */
export function addBranches(draft: Draft, choice: ast.Choice, branches: readonly (readonly Line[])[]): void {
  const [span, last] = [spanOfNode(choice), spanOfNode(choice.branches[choice.branches.length - 1])];
  const text = draft.file.textDocument.getText();
  const between =
    choice.branches.length > 1 ? text.slice(spanOfNode(choice.branches.at(-2) as AstNode).end, last.start) : '';
  const startsLine = /^[^\S\r\n]*[\r\n]/.test(between);
  const isFlat = !/[\r\n]/.test(text.slice(last.start, last.end)) && branches.every(isBrief);
  if (isFlat && !startsLine && draft.addInLine(span, '', flatBranches(branches), SLACK)) return;
  // A comment after the last branch is about that branch, so it stays with it if the new one starts a line.
  const end = startsLine || isFlat ? (draft.layout.endOfLineAfter(last.end) ?? last.end) : last.end;
  const lines = isFlat ? branches.map((branch): Line => [0, `or ${braced(branch)}`]) : orBlocks(branches, 'or {');
  const [[, first], ...rest] = lines;
  const isOnNewLine = startsLine || isFlat || !draft.hasRoom(last.end, first.length + SLACK);
  draft.add({
    start: startsLine ? last.start : span.start,
    end,
    isMidLine: !startsLine && !draft.layout.startsLine(span.start),
    after: isOnNewLine ? [BREAK, ...lines] : [[0, ` ${first}`], ...rest],
  });
}

/** Makes some statements the first branch of a new choice. */
export function addChoice(
  draft: Draft,
  statements: readonly AstNode[],
  at: string,
  branches: readonly (readonly Line[])[],
): void {
  const span = spanOfNode(statements[0], statements.at(-1));
  const isBare = (draft.layout.endOfLineAfter(span.end) ?? span.end) === span.end;
  const isFlat = statements.length === 1 && ast.isMessage(statements[0]) && isBare && branches.every(isBrief);
  if (isFlat && draft.addInLine(span, `choice at ${at} { `, ` }${flatBranches(branches)}`, SLACK)) return;
  draft.enclose(span, `choice at ${at} {`, orBlocks(branches, '} or {'));
}

/** Puts statements in a `try`. */
export function addTry(
  draft: Draft,
  statements: readonly AstNode[],
  handlers: readonly { readonly head: readonly Line[]; readonly body: readonly Line[] }[],
): void {
  const span = spanOfNode(statements[0], statements.at(-1));
  const isOneLine = !/[\r\n]/.test(draft.file.textDocument.getText().slice(span.start, span.end));
  const isFlat =
    isOneLine &&
    !draft.layout.startsLine(span.start) &&
    !draft.hasBroken(span) &&
    handlers.every(({ head, body }) => head.length === 1 && isBrief(body));
  const flat = handlers.map(({ head, body }) => ` ${head[0][1]} ${braced(body)}`).join('');
  if (isFlat && draft.addInLine(span, 'try { ', ` }${flat}`)) return;
  const lines: Line[] = [[0, '}']];
  const extend = (text: string): void => {
    const [depth, last] = lines.pop() as Line;
    lines.push([depth, `${last} ${text}`]);
  };
  for (const { head, body } of handlers) {
    extend(head[0][1]);
    lines.push(...head.slice(1));
    extend(body.length === 0 ? '{ }' : '{');
    if (body.length > 0) lines.push(...indented(body), [0, '}']);
  }
  // Comments that open the body belong to its statements.
  draft.enclose({ ...span, start: draft.withCommentsBefore(span.start) }, 'try {', lines);
}

/** Adds statements at the start of a block. */
export function openWith(draft: Draft, block: ast.Block, lines: readonly Line[]): void {
  const { start, end } = spanOfNode(block);
  const inside = { start: start + 1, end: start + 1 };
  const isOneLine = !/[\r\n]/.test(draft.file.textDocument.getText().slice(start, end));
  if (isOneLine && isBrief(lines) && draft.addInLine(inside, '', ` ${lines.map(([, text]) => text).join(' ')}`)) return;
  draft.add({ ...inside, after: [BREAK, ...indented(lines), ...(isOneLine ? [BREAK] : [])] });
}

export function indented(lines: readonly Line[]): Line[] {
  return lines.map(([depth, text]) => [depth + 1, text]);
}

function flatBranches(branches: readonly (readonly Line[])[]): string {
  return branches.map((branch) => ` or ${braced(branch)}`).join('');
}

function orBlocks(branches: readonly (readonly Line[])[], opening: string): Line[] {
  return [
    ...branches.flatMap((branch, index): Line[] => [[0, index > 0 ? '} or {' : opening], ...indented(branch)]),
    [0, '}'],
  ];
}
