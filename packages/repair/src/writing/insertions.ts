import type { Addition } from '../search/plan.js';

/** Text added at an offset of the original. It opens a receive, or is one of its new branches. */
export interface Insertion {
  readonly offset: number;
  readonly text: string;
  readonly addition: Addition;
  readonly part: 'opening' | 'branch';
}

/** A text with insertions, which can say where each of its offsets came from. */
export class Patched {
  readonly text: string;
  private readonly placed: { readonly start: number; readonly insertion: Insertion }[] = [];

  /** Insertions at one offset keep their order, except that an opening comes last, next to what it opens. */
  constructor(original: string, insertions: readonly Insertion[]) {
    let [text, copied] = ['', 0];
    for (const insertion of insertions.toSorted(
      (a, b) => a.offset - b.offset || Number(a.part === 'opening') - Number(b.part === 'opening'),
    )) {
      text += original.slice(copied, insertion.offset);
      copied = insertion.offset;
      this.placed.push({ start: text.length, insertion });
      text += insertion.text;
    }
    this.text = text + original.slice(copied);
  }

  /** The insertion that holds an offset, or else that offset in the original. */
  originOf(offset: number): Insertion | number {
    const last = this.placed.findLast(({ start }) => start <= offset);
    if (!last) return offset;
    const beyond = offset - last.start - last.insertion.text.length;
    return beyond < 0 ? last.insertion : last.insertion.offset + beyond;
  }
}
