/** The words before a pair of braces, and the lines between them. Lines have a tab for each level of indentation. */
export interface Braced {
  readonly head: string;
  readonly lines: readonly string[];
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `\t${line}`);
}

export function blockLines(block: Braced): string[] {
  return block.lines.length === 0 ? [`${block.head} { }`] : chainedLines([block]);
}

/** As in `if … { … } else { … }`. */
export function chainedLines(parts: readonly Braced[]): string[] {
  return [...parts.flatMap(({ head, lines }, index) => [`${index > 0 ? '} ' : ''}${head} {`, ...indented(lines)]), '}'];
}

export function receiveLines(channel: string, branches: readonly Braced[]): string[] {
  if (branches.length === 1 && branches[0].lines.length === 0) return [`receive ${channel} ${branches[0].head};`];
  return [`receive ${channel} {`, ...indented(branches.flatMap(blockLines)), '}'];
}
