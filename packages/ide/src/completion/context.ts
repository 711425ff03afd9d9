import { firstFrom, kindOf, withText, type SourceFile, type Token } from '@crashstop/language';
import { textAfter } from '../text/text-edit.js';
import { endOf, spanOf, STATEMENT_ENDS, wordAt, type Span } from '../text/token-search.js';

export const DECLARATION_WORDS = new Set('import module type data sig const aux global protocol process'.split(' '));
const STATEMENT_WORDS = new Set(
  'local choice or rec continue do end send receive if else let print new par and for try on rule'.split(' '),
);
const TAKES_RANGES = new Set('for choice or par and rule'.split(' '));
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
    if (!goesOnWith(head, kind)) {
      if (DECLARATION_WORDS.has(kind)) [blocks, head] = [[], []];
      if (STATEMENT_WORDS.has(kind)) head = [];
    }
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

/** Whether a word that can start a statement or a declaration is only the next one of `head`. */
function goesOnWith(head: readonly Token[], kind: string): boolean {
  const [first = '', previous] = [kindOf(head[0]), kindOf(head.at(-1))];
  if (kind === 'for') return TAKES_RANGES.has(first);
  if (kind === 'or' || kind === 'and') return first === 'rule';
  if (kind === 'sig' || kind === 'type' || kind === 'data') return previous === '<' || previous === ',';
  return previous === 'aux' || previous === 'global' || previous === 'else';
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

/** The places in `head` of the parentheses that are still open, outermost first; or of another kind of bracket. */
export function openParentheses(head: readonly Token[], [opening, closing]: string = '()'): number[] {
  const open: number[] = [];
  head.forEach(({ image }, index) => {
    if (image === opening) open.push(index);
    else if (image === closing) open.pop();
  });
  return open;
}

/** Leaves out square brackets and all that they hold. */
export function withoutIndices(tokens: readonly Token[]): Token[] {
  let depth = 0;
  return tokens.filter(({ image }) => {
    if (image === '[') depth++;
    const isOutside = depth === 0;
    if (image === ']' && !isOutside) depth--;
    return isOutside;
  });
}

export function isInProcess({ blocks, head }: TypingContext): boolean {
  return kindOf((blocks[0] ?? head)[0]) === 'process';
}

/** Whether the innermost open block holds the branches of a `receive`. */
export function isAmongBranches({ blocks }: TypingContext): boolean {
  return kindOf(blocks.at(-1)?.[0]) === 'receive';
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
