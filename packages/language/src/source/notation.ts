/** The notations that can be read. They are also the editor's language ids. */
export type Notation = 'mpst' | 'scribble' | 'mpstk' | 'mpstk-global';

export const NOTATION_BY_EXTENSION: ReadonlyMap<string, Notation> = new Map([
  ['.mpst', 'mpst'],
  ['.scr', 'scribble'],
  ['.nuscr', 'scribble'],
  ['.ctx', 'mpstk'],
  ['.global', 'mpstk-global'],
]);

export function notationOfPath(path: string): Notation | undefined {
  return NOTATION_BY_EXTENSION.get(/\.[^./\\]*$/.exec(path)?.[0].toLowerCase() ?? '');
}

export function notationOfLanguageId(id: string): Notation | undefined {
  return [...NOTATION_BY_EXTENSION.values()].find((notation) => notation === id);
}
