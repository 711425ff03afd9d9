export const LINE_BREAK = '\n';
/** Joins two actions. A line that has grown long breaks here. */
export const SEQUENCE = ' . ';

const LINE_WIDTH = 90;
const MAX_INDENT = 20;

/** Collects one entry of a `.ctx` file, indented by its brackets. A bracket counts when it is written on its own. */
export class CtxLayout {
  deepest = 0;
  private readonly pieces: string[] = [];
  private depth = 0;
  private column = 0;

  constructor(start: string) {
    this.write(start);
  }

  write(text: string): void {
    if (text === '{' || text === '(') this.deepest = Math.max(this.deepest, ++this.depth);
    if (text === '}' || text === ')') this.depth--;
    if (text === LINE_BREAK) {
      this.breakLine(LINE_BREAK, this.depth);
    } else if (text === SEQUENCE && this.column > LINE_WIDTH) {
      this.breakLine(SEQUENCE.trimEnd() + LINE_BREAK, this.depth + 1);
    } else {
      this.pieces.push(text);
      this.column += text.length;
    }
  }

  /** Leaves room for text that may turn out to be needed here. */
  reserve(): number {
    return this.pieces.push('') - 1;
  }

  fill(slot: number, text: string): void {
    this.pieces[slot] = text;
  }

  text(): string {
    return this.pieces.join('');
  }

  private breakLine(lineEnd: string, depth: number): void {
    const indentation = '  '.repeat(Math.min(depth, MAX_INDENT));
    this.pieces.push(lineEnd, indentation);
    this.column = indentation.length;
  }
}
