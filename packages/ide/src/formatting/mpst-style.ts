import { kindOf, type SourceFile, type Token } from '@crashstop/language';
import { BLOCK_JOINERS, CLAUSES, closingBraces, STATEMENT_ENDS } from '../text/token-search.js';
import { spacesBetween } from './mpst-spacing.js';
import type { Gap, Style } from './style.js';

/** The widest block, from brace to brace, that may stay on one line. */
const INLINE_WIDTH = 80;

const WRAPS_BEFORE = new Set(['for', 'after', 'never', 'possibly', 'eventually', 'until', 'and', 'or']);
const OPERATORS = new Set(['||', '&&', '==', '!=', '<', '<=', '>', '>=', '+', '-', '*', '/', '%']);

/** The house style of .mpst and Scribble files: a statement a line, and `} or {` between branches. */
export class MpstStyle implements Style {
  private readonly tokens: readonly Token[];
  private readonly spaced: readonly boolean[];
  /** The indices of both braces of each block that stays on one line. */
  private readonly inline = new Set<number>();
  private readonly openBraces: number[] = [];
  /** Whether a clause of the protocol being read stands on a line of its own. */
  private tallHeader = false;
  private clause: string | undefined;

  constructor(file: SourceFile) {
    this.tokens = file.tokens;
    this.spaced = spacesBetween(this.tokens);
    const columns = [0];
    this.tokens.forEach(({ image }, index) => columns.push(columns[index] + image.length + Number(this.spaced[index])));
    for (const [open, close] of closingBraces(file)) {
      const isShort = columns[close + 1] - columns[open] <= INLINE_WIDTH;
      if (isShort && this.tokens[open].startLine === this.tokens[close].startLine) this.inline.add(open).add(close);
    }
  }

  gapBefore(index: number, wasBroken: boolean, hasComments: boolean): Gap {
    const [previous, kind] = [this.kind(index - 1), this.kind(index)];
    if (previous === '{') this.openBraces.push(index - 1);
    const level = this.openBraces.length;
    const isInline = this.inline.has(this.openBraces.at(-1) ?? -1);
    const gap = { spaced: this.spaced[index], level, keepsBlankLine: false };
    if (kind === '}') {
      this.openBraces.pop();
      return { ...gap, breaks: !isInline, level: level - 1, commentLevel: level, keepsBlankLine: hasComments };
    }
    if (previous === '}' && BLOCK_JOINERS.has(kind)) return { ...gap, breaks: wasBroken && this.inline.has(index - 1) };
    if (index === 0 || STATEMENT_ENDS.has(previous))
      return { ...gap, breaks: !isInline, keepsBlankLine: previous !== '{' || hasComments };
    if (kind === '{') {
      const breaks = this.tallHeader;
      [this.tallHeader, this.clause] = [false, undefined];
      return { ...gap, breaks };
    }
    if (CLAUSES.has(kind) || (kind === 'volatile' && this.clause !== 'queues')) {
      this.clause = kind;
      const breaks = wasBroken || !this.inline.has(this.bodyAfter(index));
      this.tallHeader ||= breaks;
      return { ...gap, breaks, level: level + 1 };
    }
    const breaks = wasBroken && this.mayWrapBefore(index);
    return kind === ')' ? { ...gap, breaks, commentLevel: level + 1 } : { ...gap, breaks, level: level + 1 };
  }

  /** Long lists, expressions and rules stay wrapped where their author wrapped them. */
  private mayWrapBefore(index: number): boolean {
    const [previous, kind] = [this.kind(index - 1), this.kind(index)];
    if (previous === '(' || kind === ')') return previous !== '(' || kind !== ')';
    if (WRAPS_BEFORE.has(kind)) return this.kind(index - 2) !== '}';
    if (previous === 'and' || previous === 'or') return true;
    return previous === ',' || (this.spaced[index] && (OPERATORS.has(previous) || OPERATORS.has(kind)));
  }

  private bodyAfter(index: number): number {
    let brace = index;
    while (this.kind(brace) !== '{') brace++;
    return brace;
  }

  private kind(index: number): string {
    return kindOf(this.tokens[index]) ?? '';
  }
}
