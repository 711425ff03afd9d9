import type { AstNode, LangiumCoreServices, ParseResult } from 'langium';
import { LIMITS } from '../limits.js';
import { refusal, type TokenReport } from '../syntax/lexer.js';
import { TOO_MANY_ERRORS } from '../syntax/syntax-problems.js';
import { kindOf, type Token, type TokenFault } from '../syntax/tokens.js';
import { createServices } from './services.js';

/** The parser may stumble several times over one mistake. */
const STUMBLES_PER_MISTAKE = 5;

class TooManyErrors extends Error {
  constructor(readonly offset: number) {
    super();
  }
}

/**
 * Bounds the parser's error recovery, which can scan the rest of the file for each error, and can skip closing brackets
 * and so nest deeper than the lexer measured. A parser does not survive an exception, so it is then built anew.
 */
export class GuardedParser {
  private services: LangiumCoreServices | undefined;
  private errorsLeft = 0;

  constructor(private readonly grammar: 'mpst' | 'mpstk') {}

  parse<T extends AstNode>(
    text: string,
    maxErrors: number = STUMBLES_PER_MISTAKE * LIMITS.syntaxErrors,
  ): ParseResult<T> {
    const services = this.services ?? createServices(this.grammar, (token) => this.count(token));
    // Kept only once it has finished, since a timeout can stop it without an exception.
    this.services = undefined;
    this.errorsLeft = maxErrors;
    try {
      const result = services.parser.LangiumParser.parse<T>(text);
      this.services = services;
      return result;
    } catch (error) {
      if (error instanceof TooManyErrors) {
        const result = this.parse<T>(text.slice(0, error.offset), Infinity);
        const report = result.lexerReport as TokenReport;
        const fault: TokenFault = {
          code: 'syntax',
          message: TOO_MANY_ERRORS,
          offset: error.offset,
          length: 1,
        };
        return { ...result, lexerReport: { ...report, faults: [...report.faults, fault] } as TokenReport };
      }
      if (!(error instanceof RangeError)) throw error;
      const message =
        'The syntax errors in this file leave its blocks nested too deep to read. Check that its brackets match.';
      return { ...this.parse<T>(''), lexerReport: refusal({ code: 'limit', message, offset: 0, length: 1 }).report };
    }
  }

  private count(token: Token): void {
    if (kindOf(token) !== 'EOF' && this.errorsLeft-- === 0) throw new TooManyErrors(token.startOffset);
  }
}
