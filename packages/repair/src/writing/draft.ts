import { Layout, type Replacement } from '@crashstop/ide';
import { firstFrom, type SourceFile } from '@crashstop/language';
import type { AstNode, CstNode } from 'langium';

type Span = Pick<Replacement, 'start' | 'end'>;

/** New text around some of the user's. Each `\n` in it starts a line at the margin of the user's text. */
export interface Wrapping extends Span {
  readonly before?: string;
  readonly after: string;
}

/** Additions to a file, which keep all of the user's text. Indenting them and keeping lines short is left to `tidied`. */
export class Draft {
  readonly layout: Layout;
  readonly text: string;
  private readonly wrappings: Wrapping[] = [];

  constructor(readonly file: SourceFile) {
    this.layout = Layout.of(file);
    this.text = file.textDocument.getText();
  }

  /** Of two wrappings of the same text, the later goes outside. */
  add(wrapping: Wrapping): void {
    this.wrappings.push(wrapping);
  }

  /** Whether some of the user's text is on one line, and has not been spread over more. */
  isOneLine({ start, end }: Span): boolean {
    return (
      !/[\r\n]/.test(this.text.slice(start, end)) &&
      !this.wrappings.some((other) => other.start >= start && other.start < end && other.after.includes('\n'))
    );
  }

  /** Where the comments on the lines just above a statement start. */
  withCommentsBefore(offset: number): number {
    const { tokens, comments } = this.file;
    const after = tokens[firstFrom(tokens, offset) - 1].startOffset;
    const above = comments.slice(firstFrom(comments, after), firstFrom(comments, offset));
    return above.find(({ startOffset }) => this.layout.startsLine(startOffset))?.startOffset ?? offset;
  }

  /** Where the annotation of a statement, and the comments after it on its line, end. */
  withCommentsAfter(offset: number): number {
    const { comments } = this.file;
    let end = offset;
    for (const { startOffset, image } of comments.slice(firstFrom(comments, offset))) {
      const gap = image.startsWith('@') ? /^\s*$/ : /^[ \t]*$/;
      if (!gap.test(this.text.slice(end, startOffset))) break;
      end = startOffset + image.length;
    }
    return end;
  }

  /** Puts statements in a block of their own lines, between `opening` and the `closing` lines. */
  enclose({ start, end }: Span, opening: string, closing: readonly string[]): void {
    this.add({ start, end: this.withCommentsAfter(end), before: `${opening}\n`, after: `\n${closing.join('\n')}` });
  }

  /** Adds statements after one of the user's, on its line only if more code follows there. */
  follow({ start, end }: Span, lines: readonly string[]): void {
    const gap = this.layout.endOfLineAfter(end) === undefined ? ' ' : '\n';
    this.add({ start, end: this.withCommentsAfter(end), after: gap + lines.join('\n') });
  }

  toString(): string {
    const events = this.wrappings
      .flatMap(({ start, end, before = '', after }, order) => [
        { offset: start, start, text: before, rank: [1, -end, -order] },
        { offset: end, start, text: after, rank: [start < end ? 0 : 2, -start, order] },
      ])
      .sort((a, b) => a.offset - b.offset || a.rank[0] - b.rank[0] || a.rank[1] - b.rank[1] || a.rank[2] - b.rank[2]);
    const pieces = events.map(
      ({ offset, start, text }, index) =>
        this.text.slice(events[index - 1]?.offset ?? 0, offset) +
        text.replace(/\n+/g, ({ length }) => this.layout.lineEnd.repeat(length) + this.layout.indentAt(start)),
    );
    return pieces.join('') + this.text.slice(events.at(-1)?.offset ?? 0);
  }
}

export function spanOfNode(first: AstNode, last = first): Span {
  return { start: (first.$cstNode as CstNode).offset, end: (last.$cstNode as CstNode).end };
}
