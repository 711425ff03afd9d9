import { firstFrom, memoised, type SourceFile, type Token } from '@crashstop/language';

/** How a file is laid out, for edits that should look as if its author had made them. */
export class Layout {
  static readonly of = memoised((file: SourceFile) => new Layout(file));

  readonly lineEnd: string;
  /** One level of indentation. */
  readonly unit: string;
  private readonly text: string;

  private constructor(private readonly file: SourceFile) {
    this.text = file.textDocument.getText();
    this.lineEnd = /\r\n?|\n/.exec(this.text)?.[0] ?? '\n';
    const opensLevel = (token: Token, index: number): boolean =>
      file.tokens[index - 1]?.image === '{' &&
      this.startsLine(token.startOffset) &&
      this.indentAt(token.startOffset) !== '';
    const firstIndented = file.tokens.find(opensLevel);
    this.unit = firstIndented ? this.indentAt(firstIndented.startOffset) : '  ';
  }

  /** The indentation of the line that holds an offset. */
  indentAt(offset: number): string {
    const blanks = /[^\S\r\n]*/y;
    blanks.lastIndex = this.lineStart(offset);
    return (blanks.exec(this.text)?.[0] ?? '').replace('\uFEFF', '');
  }

  startsLine(offset: number): boolean {
    return this.text.slice(this.lineStart(offset), offset).trimStart() === '';
  }

  /** A line end, and the indentation of the line at `offset`, `depth` levels deeper. */
  lineBreak(offset: number, depth = 0): string {
    return this.lineEnd + this.indentAt(offset) + this.unit.repeat(depth);
  }

  /** Just past the comments that follow an offset on its line; nothing if code follows there too. */
  endOfLineAfter(offset: number): number | undefined {
    const { comments, tokens } = this.file;
    const nextCode = tokens[firstFrom(tokens, offset)]?.startOffset ?? Infinity;
    let end = offset;
    const isOnThisLine = (start: number): boolean => start < Infinity && !/[\r\n]/.test(this.text.slice(end, start));
    for (let index = firstFrom(comments, offset); index < comments.length; index++) {
      const { startOffset, image } = comments[index];
      if (startOffset > nextCode || !isOnThisLine(startOffset)) break;
      end = startOffset + image.length;
    }
    return isOnThisLine(nextCode) ? undefined : end;
  }

  private lineStart(offset: number): number {
    return offset - this.file.textDocument.positionAt(offset).character;
  }
}
