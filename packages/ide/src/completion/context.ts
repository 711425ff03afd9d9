import { firstFrom, kindOf, withText, type SourceFile, type Token } from '@crashstop/language';
import { textAfter } from '../text/text-edit.js';
import { endOf, spanOf, STATEMENT_ENDS, wordAt, type Span } from '../text/token-search.js';

export const DECLARATION_WORDS = new Set('import module type data sig aux global protocol process'.split(' '));
const STATEMENT_WORDS = new Set(
  'local choice or rec continue do end send receive if else let print new par and'.split(' '),
);
const BEFORE_A_VALUE = /^(?:if|[(,=!<>+*/%&|-]+)$/;

/** Where a cursor stands, judged by tokens, since the statement there is seldom whole. */
export interface TypingContext {
  readonly file: SourceFile;
  /** The word being typed, which may be empty. */
  readonly word: Span;
  /** The statement or declaration so far, without that word. */
  readonly head: readonly Token[];
  /** The head of each open block, outermost first. */
  readonly blocks: readonly (readonly Token[])[];
  /** The head of the block that closed just before. */
  readonly closed: readonly Token[] | undefined;
  /** The tokens after the word on its line, up to and with the first `;`, `{` or `}`. */
  readonly rest: readonly Token[];
}

/** Nothing inside a comment or a string. */
export function typingContextAt(file: SourceFile, offset: number): TypingContext | undefined {
  if (isInText(file, offset)) return undefined;
  const { tokens, textDocument } = file;
  const typed = wordAt(file, offset);
  const word = typed ? spanOf(typed) : { start: offset, end: offset };
  let blocks: Token[][] = [];
  let head: Token[] = [];
  let closed: Token[] | undefined;
  for (const token of tokens.slice(0, firstFrom(tokens, word.start))) {
    const kind = kindOf(token) ?? '';
    const previous = kindOf(head.at(-1));
    if (DECLARATION_WORDS.has(kind) && previous !== 'aux' && previous !== 'global') [blocks, head] = [[], []];
    if (STATEMENT_WORDS.has(kind) && previous !== 'else') head = [];
    if (kind === '{') blocks.push(head);
    closed = kind === '}' ? blocks.pop() : undefined;
    if (STATEMENT_ENDS.has(kind)) head = [];
    else head.push(token);
  }
  const lineEnd = textDocument.offsetAt({ line: textDocument.positionAt(offset).line + 1, character: 0 });
  const line = tokens.slice(firstFrom(tokens, word.end), firstFrom(tokens, lineEnd));
  const last = line.findIndex(({ image }) => STATEMENT_ENDS.has(image));
  return { file, word, head, blocks, closed, rest: last < 0 ? line : line.slice(0, last + 1) };
}

/**
 * The file with `statement` in the place of the one being typed. The parser loses its way after an error, and this
 * brings back the declarations beyond it.
 */
export function withStatement({ file, word, head, rest }: TypingContext, statement = ''): SourceFile {
  if (file.syntaxProblems.length === 0) return file;
  if (kindOf(rest.at(-1)) === '{') return withText(file, textAfter(file, [{ ...word, text: '_' }]));
  const last = rest.findLast((token) => kindOf(token) !== '}');
  return withText(
    file,
    textAfter(file, [
      { start: head[0]?.startOffset ?? word.start, end: last ? endOf(last) : word.end, text: statement },
    ]),
  );
}

/** The indices in `head` of the parentheses that are still open, outermost first. */
export function openParentheses(head: readonly Token[]): number[] {
  const open: number[] = [];
  head.forEach(({ image }, index) => {
    if (image === '(') open.push(index);
    else if (image === ')') open.pop();
  });
  return open;
}

/** Whether the innermost open block holds the branches of a `receive`. */
export function isAmongBranches({ blocks }: TypingContext): boolean {
  return kindOf(blocks.at(-1)?.at(-1)) === ']';
}

/** Whether nothing of the statement follows the cursor, so that the rest of it may be filled in. */
export function isAtLineEnd({ rest }: TypingContext): boolean {
  return rest.every((token) => kindOf(token) === '}');
}

export function isBeforeValue(token: Token | undefined): boolean {
  return BEFORE_A_VALUE.test(kindOf(token) ?? '');
}

function isInText({ tokens, comments }: SourceFile, offset: number): boolean {
  const [token, comment] = [tokens, comments].map((list) => list[firstFrom(list, offset) - 1] as Token | undefined);
  if (token && kindOf(token) === 'STRING' && offset < endOf(token)) return true;
  return comment !== undefined && offset < endOf(comment) + Number(kindOf(comment) === 'LINE_COMMENT');
}
