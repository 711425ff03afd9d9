import { ast, kindOf, type SourceFile, type Token } from '@crashstop/language';
import { Layout } from '../text/layout.js';
import { textAfter, type Replacement } from '../text/text-edit.js';
import { endOf, type Span } from '../text/token-search.js';
import { MpstStyle } from './mpst-style.js';
import { MpstkStyle } from './mpstk-style.js';
import type { Gap } from './style.js';

export const HOUSE_INDENT = '  ';

const END_OF_FILE: Gap = { breaks: true, spaced: false, level: 0, keepsBlankLine: true };
/** A byte order mark, and the selector that makes ⚠ an emoji: white space to the lexer, but not to the author. */
const KEPT_MARK = /^(?:\uFEFF|\uFE0F)/;

/** The changes to white space that format a file, in order. There are none while it has a syntax error. */
export function formattingChanges(file: SourceFile, indent = HOUSE_INDENT): Replacement[] {
  if (file.syntaxProblems.length > 0) return [];
  const { tokens, comments } = file;
  const style = ast.isMpstFile(file.parseResult.value) ? new MpstStyle(file) : new MpstkStyle(file);
  const writer = new GapWriter(file.textDocument.getText(), indent, Layout.of(file).lineEnd);
  let nextComment = 0;
  tokens.forEach((token, index) => {
    const firstComment = nextComment;
    while (comments[nextComment]?.startOffset < token.startOffset) nextComment++;
    const between = comments.slice(firstComment, nextComment);
    const wasBroken = writer.hasLineEndBefore(token);
    writer.write(style.gapBefore(index, wasBroken, between.length > 0), between, token);
  });
  writer.write(END_OF_FILE, comments.slice(nextComment), undefined);
  return writer.changes;
}

/** The changes that format the lines of a span, and no others. */
export function formattingChangesIn(file: SourceFile, span: Span, indent = HOUSE_INDENT): Replacement[] {
  const { textDocument } = file;
  const first = textDocument.positionAt(span.start).line;
  // A selection of whole lines ends at the start of the next one.
  const last = textDocument.positionAt(Math.max(span.start, span.end - 1)).line;
  const [start, end] = [first, last + 1].map((line) => textDocument.offsetAt({ line, character: 0 }));
  const isToTheEnd = end === textDocument.getText().length;
  return formattingChanges(file, indent).filter((change) => change.end >= start && (change.end < end || isToTheEnd));
}

export function formatText(file: SourceFile, indent = HOUSE_INDENT): string {
  return textAfter(file, formattingChanges(file, indent));
}

/** Rewrites the white space between tokens. A comment stays at the end of its line, or on a line of its own. */
class GapWriter {
  readonly changes: Replacement[] = [];
  private previous: Token | undefined;

  constructor(
    private readonly text: string,
    private readonly indent: string,
    private readonly lineEnd: string,
  ) {}

  hasLineEndBefore(token: Token): boolean {
    return /[\r\n]/.test(this.spaceBefore(token));
  }

  /** Writes the comments before a token, and the token; without one, the end of the file. */
  write(gap: Gap, comments: readonly Token[], token: Token | undefined): void {
    const commentLevel = gap.commentLevel ?? gap.level;
    const margin = (level: number): string => this.indent.repeat(level) + ' '.repeat(gap.alignment ?? 0);
    let startedLine = this.previous === undefined;
    for (const comment of comments) {
      const breaks = this.hasLineEndBefore(comment);
      const startsLine = breaks || this.previous === undefined;
      const keepsBlankLine = gap.keepsBlankLine && kindOf(this.previous) !== '{';
      // A refinement, as in `x: int{x > 0}`, is a part of its type.
      const space = comment.image.startsWith('{') ? '' : ' ';
      this.rewrite(comment, breaks ? this.lineBreak(comment, keepsBlankLine) + margin(commentLevel) : space);
      if (startsLine) this.alignDocComment(comment, commentLevel);
      startedLine ||= breaks;
    }
    const closes = token === undefined || commentLevel !== gap.level;
    const afterComment = comments.length > 0;
    // A comment that starts a line may have the token after it.
    const breaks = !token || (afterComment && this.hasLineEndBefore(token)) || (gap.breaks && (closes || !startedLine));
    const spaced = gap.spaced || (afterComment && !/^[,;)]$/.test(token?.image ?? ''));
    this.rewrite(
      token,
      breaks ? this.lineBreak(token, gap.keepsBlankLine && !closes) + margin(gap.level) : spaced ? ' ' : '',
    );
  }

  private lineBreak(token: Token | undefined, keepsBlankLine: boolean): string {
    const lineEnds = this.spaceBefore(token).match(/\r\n?|\n/g) ?? [this.lineEnd];
    const isBlankKept = keepsBlankLine && lineEnds.length > 1;
    return lineEnds[0].repeat(isBlankKept ? 2 : 1);
  }

  private rewrite(token: Token | undefined, space: string): void {
    const old = this.spaceBefore(token);
    const start = this.previous ? endOf(this.previous) : 0;
    const text = (KEPT_MARK.exec(old)?.[0] ?? '') + (this.previous ? space : '');
    if (text !== old) this.changes.push({ start, end: start + old.length, text });
    this.previous = token;
  }

  /** Moves a column of stars along with the comment that it belongs to. */
  private alignDocComment({ image, startOffset }: Token, level: number): void {
    if (!image.startsWith('/**')) return;
    const margins = [...image.matchAll(/(?:\r\n?|\n)([ \t]*)(\*?)/g)];
    if (margins.some(([, , star]) => !star)) return;
    const text = `${this.indent.repeat(level)} `;
    for (const { 0: whole, 1: margin, index } of margins) {
      const end = startOffset + index + whole.length - 1;
      if (margin !== text) this.changes.push({ start: end - margin.length, end, text });
    }
  }

  private spaceBefore(token: Token | undefined): string {
    return this.text.slice(this.previous ? endOf(this.previous) : 0, token?.startOffset);
  }
}
