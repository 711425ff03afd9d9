import { Layout } from '@crashstop/ide';
import { ast, memoised, type SourceFile } from '@crashstop/language';
import { Nesting, type Block, type Item } from './nesting.js';

/** No line that a repair adds is wider. */
export const MAX_WIDTH = 120;

const LINE_END = /\r\n?|\n/;

/** The indentation that a statement has in the draft, and the one that it gets. */
interface Margin {
  readonly from: string;
  readonly to: string;
}

/** What the user's text shows of how they write. */
interface Habits {
  /** Their lines, without indentation. */
  readonly lines: ReadonlySet<string>;
  /** Whether the `{` of a block of several lines starts a line, and whether an `or` after such a block does. */
  readonly breaksBeforeBrace: boolean;
  readonly breaksBeforeJoiner: boolean;
}

/**
 * The text of `changed`, laid out as the author of `original` would have. Only white space changes. A line that is still
 * theirs is at most indented, and a block that is still theirs moves as a whole.
 */
export function tidied(original: SourceFile, changed: SourceFile): string {
  const canTidy = ast.isMpstFile(changed.parseResult.value) && changed.syntaxProblems.length === 0;
  return canTidy ? new Tidier(original, changed).run() : changed.textDocument.getText();
}

export function widthOf(text: string): number {
  return text.replaceAll('\t', '    ').length;
}

const habitsOf = memoised((file: SourceFile): Habits => {
  const nesting = new Nesting(file);
  const lineOf = (place: number): number | undefined => nesting.words[place]?.startLine;
  const startsLine = (place: number): boolean => LINE_END.test(nesting.gaps[place]);
  const [braces, joiners]: boolean[][] = [[], []];
  const visit = ({ first, blocks }: Item): void => {
    for (const block of blocks.filter(({ open, close }) => lineOf(open) !== lineOf(close))) {
      // Under a head of several lines, any style gives the brace a line.
      if (block === blocks[0] && lineOf(first) === lineOf(block.open - 1)) braces.push(startsLine(block.open));
      const joiner = nesting.joinerAfter(block);
      if (joiner !== undefined) joiners.push(startsLine(joiner));
      block.items.forEach(visit);
    }
  };
  nesting.items.forEach(visit);
  const mostly = (votes: readonly boolean[]): boolean => votes.filter(Boolean).length > votes.length / 2;
  return {
    lines: new Set(trimmedLines(file)),
    breaksBeforeBrace: mostly(braces),
    breaksBeforeJoiner: mostly(joiners.length > 0 ? joiners : braces),
  };
});

function trimmedLines({ textDocument }: SourceFile): string[] {
  return textDocument
    .getText()
    .split(LINE_END)
    .map((line) => line.trim());
}

class Tidier {
  private readonly nesting: Nesting;
  private readonly layout: Layout;
  private readonly habits: Habits;
  private readonly gaps: string[];
  private readonly images: string[];
  /** For each word, whether the user did not write the line that it is on. */
  private readonly isNew: readonly boolean[];

  constructor(
    private readonly original: SourceFile,
    private readonly changed: SourceFile,
  ) {
    this.nesting = new Nesting(changed);
    this.layout = Layout.of(original);
    this.habits = habitsOf(original);
    this.gaps = [...this.nesting.gaps];
    this.images = this.nesting.words.map(({ image }) => image);
    const isOwn = trimmedLines(changed).map((line) => this.habits.lines.has(line));
    this.isNew = this.nesting.words.map(({ startOffset }) => !isOwn[changed.textDocument.positionAt(startOffset).line]);
  }

  run(): string {
    const { items } = this.nesting;
    for (const { first } of items.slice(1)) if (this.isNew[first]) this.breakBefore(first);
    for (const item of items) this.layItem(item, this.draftIndent(item.first));
    return this.gaps.map((gap, place) => gap + (this.images[place] ?? '')).join('');
  }

  /** The item's first line has its indentation already. */
  private layItem(item: Item, indent: string): void {
    const own: Margin = { from: this.draftIndent(item.first), to: indent };
    let margin = own;
    const heads = new Set(item.blocks.flatMap((block) => [block.open, this.nesting.joinerAfter(block)]));
    for (const block of item.blocks) if (this.isTall(block)) this.spread(block);
    for (let place = item.first; place <= item.last; place++) {
      if (place > item.first && this.startsLine(place)) {
        const from = this.indentOf(place);
        this.shift(place, own);
        if (heads.has(place)) margin = { from, to: this.indentOf(place) };
      }
      if (place === item.first || this.startsLine(place)) this.fit(place, item);
      const block = item.blocks.find(({ open }) => open === place);
      if (!block) continue;
      place = block.close;
      if (!this.isTall(block)) continue;
      this.layBlock(block, margin);
      if (this.startsLine(place)) this.fit(place, item);
    }
  }

  private layBlock(block: Block, margin: Margin): void {
    const { open, close, items } = block;
    if (this.isKept(block)) {
      for (let place = open + 1; place <= close; place++) this.shift(place, margin);
      return;
    }
    // A block of the user's keeps its own step.
    const inner = !this.isNew[open] && LINE_END.test(this.nesting.gaps[open + 1]) ? this.draftIndent(open + 1) : '';
    const step = inner.startsWith(margin.from) && inner.slice(margin.from.length);
    const indent = margin.to + (step || this.layout.unit);
    let place = open + 1;
    for (const item of items) {
      for (; place <= item.first; place++) this.indent(place, indent);
      this.layItem(item, indent);
      place = item.last + 1;
    }
    for (; place < close; place++) this.indent(place, indent);
    this.indent(close, margin.to);
  }

  /** Gives the braces and statements of a block lines of their own, where the user has not laid them out. */
  private spread(block: Block): void {
    const { open, close, items } = block;
    if (this.habits.breaksBeforeBrace && this.isNew[open]) this.breakBefore(open);
    const joiner = this.nesting.joinerAfter(block);
    if (this.habits.breaksBeforeJoiner && joiner !== undefined && this.isNew[joiner]) this.breakBefore(joiner);
    if (this.isKept(block)) return;
    const isOpened = this.isNew[open] || this.isNew[close];
    for (const { first } of items)
      if (this.isNew[first] || (isOpened && first === items[0].first)) this.breakBefore(first);
    if (isOpened) this.breakBefore(close);
  }

  /** Shortens a new line that is too wide: between branches if that is enough, else inside them, else within a list. */
  private fit(start: number, item: Item): void {
    const room = MAX_WIDTH - widthOf(this.indentOf(start));
    const fits = (from: number, to: number): boolean => this.widthBetween(from, to) <= room;
    let end = this.endOfLine(start);
    if (!this.isNew[start] || fits(start, end)) return;
    const flat = item.blocks.filter(({ open, close, items }) => open >= start && close < end && items.length > 0);
    const ors = flat.map(({ close }) => close + 1).filter((place) => place < end && this.nesting.kind(place) === 'or');
    if ([start, ...ors].every((from, index) => fits(from, ors[index] ?? end)))
      return this.breakBefore(ors.findLast((place) => fits(start, place)) as number);
    for (const block of flat) this.spread(block);
    for (end = this.endOfLine(start); this.nesting.isComment(end - 1);) end--;
    if (fits(start, end)) return;
    const places: number[] = [];
    for (let place = start + 1; fits(start, place); place++) places.push(place);
    const place =
      places.findLast((each) => this.nesting.kind(each) === 'on') ??
      places.findLast((each) => this.nesting.kind(each - 1) === ',') ??
      places.findLast((each) => ['from', 'to'].includes(this.nesting.kind(each) ?? ''));
    if (place === undefined) return;
    const step = this.nesting.kind(place) === 'on' ? '' : this.layout.unit;
    this.gaps[place] = this.layout.lineEnd + this.draftIndent(item.first) + step;
  }

  private isTall({ open, close }: Block): boolean {
    return this.endOfLine(open) <= close;
  }

  /** Whether a block of several lines is just as the user wrote it. */
  private isKept({ open, close }: Block): boolean {
    const { words } = this.nesting;
    const text = this.changed.textDocument.getText().slice(words[open].startOffset, words[close].startOffset + 1);
    return LINE_END.test(text) && this.original.textDocument.getText().includes(text);
  }

  /** A comment that starts a line may have the token after it. */
  private breakBefore(place: number): void {
    let start = place;
    while (!this.startsLine(start) && this.nesting.isComment(start - 1)) start--;
    if (!this.startsLine(start)) this.gaps[place] = this.layout.lineEnd + this.draftIndent(place);
  }

  private indent(place: number, indent: string): void {
    if (this.startsLine(place)) this.shift(place, { from: this.indentOf(place), to: indent });
  }

  /** Moves the line that a word starts, if it does, and the further lines of a comment. */
  private shift(place: number, { from, to }: Margin): void {
    const moved = (indent: string): string => (indent.startsWith(from) ? to + indent.slice(from.length) : indent);
    if (this.startsLine(place)) this.gaps[place] = this.gaps[place].replace(/[^\r\n]*$/, moved);
    if (this.nesting.isComment(place))
      this.images[place] = this.images[place].replace(/(?<=[\r\n])[ \t]*(?=\S)/g, moved);
  }

  private startsLine(place: number): boolean {
    return LINE_END.test(this.gaps[place]);
  }

  private indentOf(place: number): string {
    return /[ \t]*$/.exec(this.gaps[place])?.[0] ?? '';
  }

  private draftIndent(place: number): string {
    return Layout.of(this.changed).indentAt(this.nesting.words[place].startOffset);
  }

  /** The first place on a later line. */
  private endOfLine(start: number): number {
    let end = start + 1;
    while (end < this.images.length && !this.startsLine(end) && !LINE_END.test(this.images[end - 1])) end++;
    return end;
  }

  private widthBetween(start: number, end: number): number {
    const texts = this.images
      .slice(start, end)
      .map((image, index) => (index > 0 ? this.gaps[start + index] : '') + image);
    return widthOf(texts.join('').split(LINE_END)[0]);
  }
}
