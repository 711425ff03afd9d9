import { firstFrom, type SourceFile, type Token } from '@crashstop/language';
import { endOf, type Span } from '../text/token-search.js';

/**
 * Finds where a piece of one version of a file stands in a later one, or nothing if the piece itself was changed.
 * Tokens are compared, so layout and comments make no difference.
 */
export function followEdit(
  { tokens: before }: SourceFile,
  { tokens: after }: SourceFile,
): (span: Span) => Span | undefined {
  const shared = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shared && before[head].image === after[head].image) head++;
  while (tail < shared && before[before.length - 1 - tail].image === after[after.length - 1 - tail].image) tail++;

  const newIndexOf = (first: number, end: number): number | undefined => {
    if (end <= head) return first;
    if (first >= before.length - tail) return first + after.length - before.length;
    // Between two changes, a piece is known by its rank among its like, unless their number has changed.
    const piece = before.slice(first, end);
    const [old, now] = [before, after].map((tokens) =>
      placesOf(piece, tokens, head - piece.length + 1, tokens.length - tail),
    );
    return old.length === now.length ? now[old.indexOf(first)] : undefined;
  };
  return (span) => {
    const [first, end] = [firstFrom(before, span.start), firstFrom(before, span.end)];
    const moved = first < end ? newIndexOf(first, end) : undefined;
    return moved === undefined
      ? undefined
      : { start: after[moved].startOffset, end: endOf(after[moved + end - first - 1]) };
  };
}

function placesOf(piece: readonly Token[], tokens: readonly Token[], from: number, to: number): number[] {
  const places: number[] = [];
  for (let index = Math.max(0, from); index < to; index++)
    if (piece.every(({ image }, offset) => tokens[index + offset]?.image === image)) places.push(index);
  return places;
}
