import type { IToken } from 'chevrotain';

export type Token = IToken;

/** Something wrong that the tokens alone show. */
export interface TokenFault {
  readonly code: 'syntax' | 'unsupported' | 'limit';
  readonly message: string;
  readonly offset: number;
  readonly length: number;
}

export function faultAt(token: Token, code: TokenFault['code'], message: string): TokenFault {
  return { code, message, offset: token.startOffset, length: token.image.length };
}

/** A keyword's or a symbol's text, or a terminal's name. */
export function kindOf(token: Token | undefined): string | undefined {
  return token?.tokenType.name;
}

export function startsLine(token: Token, previous: Token | undefined): boolean {
  return previous === undefined || token.startLine !== previous.endLine;
}

/** Gives the token at an index another kind. */
export type Retag = (index: number, kind: string) => void;

/** The name that a word in the source stands for: backticks are quoting, and an accent has one spelling. */
export function nameOfWord(word: string): string {
  const name = word.startsWith('`') ? word.slice(1, -1) : word;
  return /^\w*$/.test(name) ? name : name.normalize('NFC');
}

/** The index of the first token that starts at or after an offset. */
export function firstFrom(tokens: readonly Token[], offset: number): number {
  let [low, high] = [0, tokens.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (tokens[middle].startOffset < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The tokens round one of them, by their distance from it. */
export class TokenWindow {
  index = 0;

  constructor(readonly tokens: readonly Token[]) {}

  kind(offset: number): string | undefined {
    return kindOf(this.tokens[this.index + offset]);
  }

  text(offset: number): string {
    return this.tokens[this.index + offset]?.image ?? '';
  }

  startsLine(offset: number): boolean {
    return startsLine(this.tokens[this.index + offset], this.tokens[this.index + offset - 1]);
  }

  touchesNext(): boolean {
    return this.tokens[this.index].startOffset + this.text(0).length === this.tokens[this.index + 1]?.startOffset;
  }
}
