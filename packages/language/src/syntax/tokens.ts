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
