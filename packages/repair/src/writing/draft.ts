import { Layout, type Replacement } from '@crashstop/ide';
import { firstFrom, type SourceFile } from '@crashstop/language';
import type { AstNode, CstNode } from 'langium';

type Span = Pick<Replacement, 'start' | 'end'>;

/** No line that a repair adds is wider. */
export const MAX_WIDTH = 120;

/** A line of new text, and how much deeper it is nested than the text around. */
export type Line = readonly [depth: number, text: string];

/**
 * New text around some of the user's. The first line of each part goes on the line where it is put; after the last line
 * of `before` comes the user's text.
 */
export interface Wrapping extends Span {
  readonly before?: readonly Line[];
  readonly after: readonly Line[];
  /** It starts a line where the user did not, which is deeper than the line that it is taken from. */
  readonly isMidLine?: boolean;
}

/** Additions to a file, which keep all of the user's text, and indent what they enclose. */
export class Draft {
  readonly layout: Layout;
  private readonly text: string;
  private readonly wrappings: Wrapping[] = [];
  /** How many characters have been added to each line without breaking it. */
  private readonly widened = new Map<number, number>();

  constructor(readonly file: SourceFile) {
    this.layout = Layout.of(file);
    this.text = file.textDocument.getText();
  }

  /** Of two wrappings of the same text, the later goes outside. */
  add(wrapping: Wrapping): void {
    this.wrappings.push(wrapping);
  }

  /** Adds text that stays on the line of what it wraps, if there is room for it there. */
  addInLine(span: Span, before: string, after: string, slack = 0): boolean {
    const { line } = this.file.textDocument.positionAt(span.end);
    if (!this.hasRoom(span.end, before.length + after.length + slack)) return false;
    this.widened.set(line, (this.widened.get(line) ?? 0) + before.length + after.length);
    this.add({ ...span, before: before === '' ? undefined : [[0, before]], after: [[0, after]] });
    return true;
  }

  hasRoom(offset: number, columns: number): boolean {
    const { textDocument } = this.file;
    const { line } = textDocument.positionAt(offset);
    const text = textDocument.getText({ start: { line, character: 0 }, end: { line: line + 1, character: 0 } });
    return widthOf(text.trimEnd()) + (this.widened.get(line) ?? 0) + columns <= MAX_WIDTH;
  }

  /** Whether some of the user's text has been spread over more lines. */
  hasBroken({ start, end }: Span): boolean {
    return this.wrappings.some((other) => other.start >= start && other.start < end && other.after.length > 1);
  }

  /** Where the comments on the lines just above a statement start. */
  withCommentsBefore(offset: number): number {
    const { tokens, comments } = this.file;
    const after = tokens[firstFrom(tokens, offset) - 1].startOffset;
    const above = comments.slice(firstFrom(comments, after), firstFrom(comments, offset));
    return above.find(({ startOffset }) => this.layout.startsLine(startOffset))?.startOffset ?? offset;
  }

  /** Puts statements in a block of their own lines, between `opening` and the `closing` lines. */
  enclose({ start, end }: Span, opening: string, closing: readonly Line[]): void {
    const lineEnd = this.layout.endOfLineAfter(end);
    const isMidLine = !this.layout.startsLine(start);
    const resumes = lineEnd === undefined ? [this.resuming(end)] : [];
    this.add({
      start,
      end: lineEnd ?? end,
      isMidLine,
      before: [...(isMidLine ? [BREAK] : []), [0, opening], [1, '']],
      after: [BREAK, ...closing, ...resumes],
    });
  }

  /** Adds statements after one of the user's, on lines of their own if that has a line to itself. */
  follow(statement: Span, lines: readonly Line[]): void {
    const lineEnd = this.layout.startsLine(statement.start) ? this.layout.endOfLineAfter(statement.end) : undefined;
    if (lineEnd !== undefined) this.add({ start: statement.start, end: lineEnd, after: [BREAK, ...lines] });
    else if (!this.addInLine(statement, '', ` ${lines.map(([, text]) => text).join(' ')}`))
      this.add({
        ...statement,
        isMidLine: true,
        before: [BREAK, BREAK],
        after: [BREAK, ...lines, this.resuming(statement.end)],
      });
  }

  toString(): string {
    const events = this.wrappings
      .flatMap((wrapping, order) => [
        { offset: wrapping.start, wrapping, rank: [1, -wrapping.end, -order] },
        { offset: wrapping.end, wrapping, rank: [wrapping.start < wrapping.end ? 0 : 2, -wrapping.start, order] },
      ])
      .sort((a, b) => a.offset - b.offset || a.rank[0] - b.rank[0] || a.rank[1] - b.rank[1] || a.rank[2] - b.rank[2]);
    const { unit, lineEnd } = this.layout;
    const pieces: string[] = [];
    let [copied, depth] = [0, 0];
    const copy = (end: number): void => {
      const own = this.text.slice(copied, end);
      if (own === '') return;
      const isAtBreak = pieces.length > 0 && /[\r\n][ \t]*$/.test(pieces[pieces.length - 1]);
      const kept = isAtBreak ? own.replace(/^[ \t]+/, '') : own;
      pieces.push(kept.replace(/(\r\n?|\n)(?![ \t]*[\r\n])/g, `$1${unit.repeat(depth)}`));
      copied = end;
    };
    const open: { readonly line: number; readonly start: number; readonly inset: number; readonly shift: number }[] =
      [];
    for (const { offset, wrapping, rank } of events) {
      copy(offset);
      const { start, before = [], after, isMidLine } = wrapping;
      const opens = rank[0] === 1;
      if (opens) {
        const { line } = this.file.textDocument.positionAt(start);
        const outer = open.findLast((each) => each.line === line && each.inset > 0);
        const from = outer?.start ?? this.file.textDocument.offsetAt({ line, character: 0 });
        const shift = isMidLine ? this.bracesOpenedIn(from, start) : 0;
        open.push({ line, start, shift, inset: before.length > 1 ? before[before.length - 1][0] + shift : 0 });
      }
      const { inset, shift } = (opens ? open.at(-1) : open.pop()) as (typeof open)[number];
      if (!opens) depth -= inset;
      (opens ? before : after).forEach(([own, text], index) => {
        if (index > 0) trimLast(pieces, index === 1);
        const indent = this.layout.indentAt(start) + unit.repeat(Math.max(0, depth + shift + own));
        pieces.push(index > 0 ? lineEnd + indent + text : text);
      });
      if (opens) depth += inset;
    }
    copy(this.text.length);
    return pieces.join('');
  }

  /** Starts the line on which the user's text goes on from an offset. */
  private resuming(offset: number): Line {
    return [/^\s*}/.test(this.text.slice(offset, offset + MAX_WIDTH)) ? -1 : 0, ''];
  }

  private bracesOpenedIn(start: number, end: number): number {
    const { tokens } = this.file;
    return tokens
      .slice(firstFrom(tokens, start), firstFrom(tokens, end))
      .reduce((count, { image }) => Math.max(0, count + Number(image === '{') - Number(image === '}')), 0);
  }
}

/** As a first line, it starts the next on a new one. Elsewhere it is an empty line. */
export const BREAK: Line = [0, ''];

export function spanOfNode(first: AstNode, last = first): Span {
  return { start: (first.$cstNode as CstNode).offset, end: (last.$cstNode as CstNode).end };
}

export function widthOf(text: string): number {
  return text.replaceAll('\t', '    ').length;
}

/** With `isFresh`, a line that has only just been started is taken back too. */
function trimLast(pieces: string[], isFresh: boolean): void {
  while (pieces.length > 0) {
    const last = (pieces.pop() as string).replace(isFresh ? /(\r\n?|\n)?[ \t]*$/ : /[ \t]+$/, '');
    if (last !== '') return void pieces.push(last);
  }
}
