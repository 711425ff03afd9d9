import { BLOCK_JOINERS } from '@crashstop/ide';
import { kindOf, type SourceFile, type Token } from '@crashstop/language';

/** A statement or a declaration, by the places of its first and last tokens. */
export interface Item {
  readonly first: number;
  readonly last: number;
  readonly blocks: readonly Block[];
}

/** A pair of braces, by their places. */
export interface Block {
  readonly open: number;
  readonly close: number;
  readonly items: readonly Item[];
}

/** How the tokens of an `.mpst` or Scribble file nest, whatever they mean. A place counts tokens and comments alike. */
export class Nesting {
  readonly words: readonly Token[];
  readonly items: readonly Item[];
  /** The white space before each word. */
  readonly gaps: readonly string[];
  private readonly comments: ReadonlySet<Token>;

  constructor({ tokens, comments, textDocument }: SourceFile) {
    const words = [...tokens, ...comments].sort((a, b) => a.startOffset - b.startOffset);
    const text = textDocument.getText();
    const ends = [0, ...words.map(({ startOffset, image }) => startOffset + image.length)];
    this.words = words;
    this.comments = new Set(comments);
    this.gaps = ends.map((end, place) => text.slice(end, words[place]?.startOffset));
    this.items = this.itemsAfter(-1);
  }

  kind(place: number): string | undefined {
    return kindOf(this.words[place]);
  }

  isComment(place: number): boolean {
    return this.comments.has(this.words[place]);
  }

  /** The place of the `or`, `else` or `on` that carries a statement on after one of its blocks. */
  joinerAfter({ close }: Pick<Block, 'close'>): number | undefined {
    const next = this.tokenAfter(close);
    return BLOCK_JOINERS.has(this.kind(next)) ? next : undefined;
  }

  private itemsAfter(open: number): Item[] {
    const items: Item[] = [];
    for (let first = this.tokenAfter(open); first < this.words.length && this.kind(first) !== '}';) {
      const item = this.itemAt(first);
      items.push(item);
      first = this.tokenAfter(item.last);
    }
    return items;
  }

  private itemAt(first: number): Item {
    const blocks: Block[] = [];
    let last = first;
    for (; last < this.words.length && this.kind(last) !== ';'; last++) {
      if (this.kind(last) !== '{') continue;
      const items = this.itemsAfter(last);
      const close = this.tokenAfter(items.at(-1)?.last ?? last);
      blocks.push({ open: last, close, items });
      last = close;
      if (this.joinerAfter({ close }) === undefined) break;
    }
    return { first, last, blocks };
  }

  private tokenAfter(place: number): number {
    let next = place + 1;
    while (this.isComment(next)) next++;
    return next;
  }
}
