import type { TokenType, TokenVocabulary } from 'chevrotain';
import {
  DefaultLexer,
  DefaultTokenBuilder,
  type Grammar,
  type GrammarAST,
  type LangiumCoreServices,
  type LexerResult,
  type LexingReport,
} from 'langium';
import { LIMITS } from '../limits.js';
import { scanAnnotation } from './annotations.js';
import { describeStrayCharacter } from './characters.js';
import { markMpstKeywords } from './mpst-keywords.js';
import { markMpstkKeywords } from './mpstk-keywords.js';
import { findExcessiveNesting } from './nesting.js';
import { kindOf, type Token, type TokenFault } from './tokens.js';
import { findUnsupported } from './unsupported.js';

/** What the lexer hands on through the parse result. */
export interface TokenReport extends LexingReport {
  readonly faults: readonly TokenFault[];
  readonly tokens: readonly Token[];
  readonly comments: readonly Token[];
}

/** Puts terminals before keywords: comments then win over `/` and `(`, and every word is read as a name. */
export class NamesFirstTokenBuilder extends DefaultTokenBuilder {
  override buildTokens(grammar: Grammar): TokenVocabulary {
    const tokens = super.buildTokens(grammar) as TokenType[];
    const isTerminal = (token: TokenType): boolean => token.PATTERN !== token.name;
    return [...tokens.filter(isTerminal), ...tokens.filter((token) => !isTerminal(token))];
  }

  protected override buildTerminalToken(terminal: GrammarAST.TerminalRule): TokenType {
    const token = super.buildTerminalToken(terminal);
    // Langium skips any hidden terminal that can match a space, but comments must reach the syntax tree.
    if (terminal.name.endsWith('COMMENT')) token.GROUP = 'hidden';
    if (terminal.name === 'ANNOTATION')
      return { ...token, GROUP: 'hidden', PATTERN: scanAnnotation, LINE_BREAKS: true };
    if (terminal.name === 'AHEAD') return { ...token, PATTERN: () => null, LINE_BREAKS: false };
    if (terminal.name !== 'NUSCR_COMMENT') return token;
    const PATTERN = (text: string, offset: number): [string] | null =>
      text.startsWith('(*', offset) ? [text.slice(offset, endOfNestedComment(text, offset))] : null;
    return { ...token, PATTERN, LINE_BREAKS: true };
  }

  protected override findLongerAlt(): TokenType[] {
    return [];
  }
}

export class ContextualLexer extends DefaultLexer {
  private readonly isMpst: boolean;

  constructor(services: LangiumCoreServices) {
    super(services);
    this.isMpst = services.LanguageMetaData.languageId === 'mpst';
  }

  override tokenize(text: string): LexerResult {
    if (text.length > LIMITS.fileCharacters) {
      const message = `This file has more than ${LIMITS.fileCharacters.toLocaleString('en')} characters. Split it, and use \`import\`.`;
      return refusal({ code: 'limit', message, offset: 0, length: 1 });
    }
    const { tokens, hidden, errors } = super.tokenize(text);
    (this.isMpst ? markMpstKeywords : markMpstkKeywords)(tokens, (index, kind) => {
      // Only the parser, which goes by the index, is to take a token for `AHEAD`.
      if (kind !== 'AHEAD') tokens[index].tokenType = this.definition[kind];
      tokens[index].tokenTypeIdx = this.definition[kind].tokenTypeIdx ?? 0;
    });
    const tooDeep = findExcessiveNesting(tokens, this.isMpst);
    if (tooDeep) return refusal(tooDeep);
    const faults = [
      ...(this.isMpst ? findUnsupported(text, tokens) : []),
      ...errors.map(({ offset }) => strayCharacter(text, offset)),
      ...unclosedComment(hidden.at(-1)),
    ];
    const report: TokenReport = { diagnostics: [], faults, tokens, comments: [...hidden] };
    return { tokens, hidden, errors, report };
  }
}

/** The result for a text that is not to be parsed at all. */
export function refusal(fault: TokenFault): LexerResult {
  const report: TokenReport = { diagnostics: [], faults: [fault], tokens: [], comments: [] };
  return { tokens: [], hidden: [], errors: [], report };
}

function strayCharacter(text: string, offset: number): TokenFault {
  const character = String.fromCodePoint(text.codePointAt(offset) ?? 0);
  return { code: 'syntax', message: describeStrayCharacter(character), offset, length: character.length };
}

function unclosedComment(last: Token | undefined): TokenFault[] {
  if (!last || kindOf(last) === 'LINE_COMMENT' || kindOf(last) === 'ANNOTATION') return [];
  const isBlock = kindOf(last) === 'BLOCK_COMMENT';
  const isClosed = isBlock
    ? last.image.endsWith('*/') && last.image.length > 3
    : endOfNestedComment(last.image, 0) !== undefined;
  const message = `This comment is not closed: add \`${isBlock ? '*/' : '*)'}\`.`;
  return isClosed ? [] : [{ code: 'syntax', message, offset: last.startOffset, length: 2 }];
}

function endOfNestedComment(text: string, start: number): number | undefined {
  const delimiters = /\(\*\)?|\*\)/g;
  delimiters.lastIndex = start;
  let depth = 0;
  for (let match = delimiters.exec(text); match; match = delimiters.exec(text)) {
    // `(*)` neither opens a comment nor closes one.
    if (match[0] !== '(*)') depth += match[0] === '(*' ? 1 : -1;
    if (depth === 0) return delimiters.lastIndex;
  }
  return undefined;
}
