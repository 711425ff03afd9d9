import { firstFrom, kindOf, memoised, type SourceFile, type Token } from '@crashstop/language';

export const STATEMENT_ENDS: ReadonlySet<string | undefined> = new Set([';', '{', '}']);
export const OPERAND_ENDS: ReadonlySet<string | undefined> = new Set([
  'ID',
  'NUMBER',
  'STRING',
  'true',
  'false',
  ')',
  ']',
]);
/** The words that carry a statement on after one of its blocks. */
export const BLOCK_JOINERS: ReadonlySet<string | undefined> = new Set(['or', 'else', 'and', 'on']);
/** The words that start a clause between a protocol's roles and its body. */
export const CLAUSES: ReadonlySet<string | undefined> = new Set(['ensures', 'tolerates', 'queues']);

/** A stretch of a file's text, as offsets. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export function endOf(token: Token): number {
  return token.startOffset + token.image.length;
}

export function spanOf(token: Token): Span {
  return { start: token.startOffset, end: endOf(token) };
}

export function isWord(token: Token | undefined): token is Token {
  return token !== undefined && /^[\p{L}\p{N}_`]/u.test(token.image);
}

/** The name or keyword that a cursor is in, or next to. */
export function wordAt({ tokens }: SourceFile, offset: number): Token | undefined {
  const index = firstFrom(tokens, offset);
  return [tokens[index], tokens[index - 1]].find(
    (token) => isWord(token) && token.startOffset <= offset && offset <= endOf(token),
  );
}

/** For the index of each opening brace that is closed, the index of its closing one. */
export const closingBraces = memoised(({ tokens }: SourceFile): ReadonlyMap<number, number> => {
  const closing = new Map<number, number>();
  const open: number[] = [];
  tokens.forEach((token, index) => {
    if (kindOf(token) === '{') open.push(index);
    else if (kindOf(token) === '}' && open.length > 0) closing.set(open.pop() as number, index);
  });
  return closing;
});
