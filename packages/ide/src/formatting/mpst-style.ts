import { kindOf, type SourceFile, type Token } from '@crashstop/language';
import { closingBraces, STATEMENT_ENDS } from '../text/token-search.js';
import type { Gap, Style } from './style.js';

/** The widest block, from brace to brace, that may stay on one line. */
const INLINE_WIDTH = 80;

const CLAUSES = new Set(['tolerates', 'ensures']);
const BLOCK_JOINERS = new Set(['or', 'else', 'and']);
const OPERAND_ENDS = new Set(['ID', 'NUMBER', 'STRING', 'true', 'false', ')', ']']);
const OPERATORS = new Set(['||', '&&', '==', '!=', '<', '<=', '>', '>=', '+', '-', '*', '/', '%']);
const TYPE_WORDS = new Set(['type', 'data', 'sig']);
const TIGHT_BEFORE = new Set([',', ';', ')', '[', ']', '.', '@', ':']);
const TIGHT_AFTER = new Set(['(', '[', '.', '@', '!']);

/** The house style of .mpst and Scribble files: a statement a line, and `} or {` between branches. */
export class MpstStyle implements Style {
  private readonly tokens: readonly Token[];
  private readonly spaced: readonly boolean[];
  /** The indices of both braces of each block that stays on one line. */
  private readonly inline = new Set<number>();
  private readonly openBraces: number[] = [];
  /** Whether a clause of the protocol being read stands on a line of its own. */
  private tallHeader = false;

  constructor(file: SourceFile) {
    this.tokens = file.tokens;
    this.spaced = this.spacing();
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
    if (BLOCK_JOINERS.has(kind)) return { ...gap, breaks: wasBroken && this.inline.has(index - 1) };
    if (index === 0 || STATEMENT_ENDS.has(previous))
      return { ...gap, breaks: !isInline, keepsBlankLine: previous !== '{' || hasComments };
    if (kind === '{') {
      const breaks = this.tallHeader;
      this.tallHeader = false;
      return { ...gap, breaks };
    }
    if (CLAUSES.has(kind)) {
      const breaks = wasBroken || !this.inline.has(this.bodyAfter(index));
      this.tallHeader ||= breaks;
      return { ...gap, breaks, level: level + 1 };
    }
    const breaks = wasBroken && this.mayWrapBefore(index);
    return kind === ')' ? { ...gap, breaks, commentLevel: level + 1 } : { ...gap, breaks, level: level + 1 };
  }

  /** Long lists and expressions stay wrapped where their author wrapped them. */
  private mayWrapBefore(index: number): boolean {
    const [previous, kind] = [this.kind(index - 1), this.kind(index)];
    if (previous === '(' || kind === ')') return previous !== '(' || kind !== ')';
    return previous === ',' || (this.spaced[index] && (OPERATORS.has(previous) || OPERATORS.has(kind)));
  }

  private bodyAfter(index: number): number {
    let brace = index;
    while (this.kind(brace) !== '{') brace++;
    return brace;
  }

  private spacing(): boolean[] {
    let inEnsures = false;
    return this.tokens.map((_, index) => {
      const [previous, kind] = [this.kind(index - 1), this.kind(index)];
      if (kind === 'ensures' || kind === '{') inEnsures = kind === 'ensures';
      const joinsWords = (symbol: string): boolean => symbol === '.' || (symbol === '-' && inEnsures);
      // Written tight, `1 . 5` would be one number.
      if (joinsWords(kind)) return /^\d/.test(this.tokens[index - 1].image);
      if (joinsWords(previous) || TIGHT_AFTER.has(previous) || TIGHT_BEFORE.has(kind)) return false;
      if (previous === '-' && !OPERAND_ENDS.has(this.kind(index - 2))) return false;
      if (kind === '(') return previous !== 'ID' && previous !== 'print';
      const inSchema =
        (previous === '<' && TYPE_WORDS.has(this.kind(index - 2))) ||
        (kind === '>' && TYPE_WORDS.has(this.kind(index - 3)));
      return !inSchema;
    });
  }

  private kind(index: number): string {
    return kindOf(this.tokens[index]) ?? '';
  }
}
