const LOOK_ALIKES: readonly (readonly [characters: string, name: string, meant: string])[] = [
  ['“”„‟″«»', 'a typographic quotation mark', '"'],
  ['‘’‚‛′', 'a typographic single quotation mark', '"'],
  ["'", 'a single quote', '"'],
  ['´', 'an acute accent', '`'],
  ['‐‑‒–—−', 'a typographic dash', '-'],
  ['\u037E', 'a Greek question mark', ';'],
  ['×∗', 'a multiplication sign', '*'],
  ['≤', 'a less-or-equal sign', '<='],
  ['≥', 'a greater-or-equal sign', '>='],
  ['≠', 'a not-equal sign', '!='],
  ['⨁⊞', 'a look-alike of the send sign', '⊕'],
  ['⟶➔➝➞⇒', 'a look-alike of the arrow', '->'],
  ['·•⋅', 'a raised dot', '.'],
];

/** Says what is wrong with a character that starts no token, naming it, since it may look like one that does. */
export function describeStrayCharacter(character: string): string {
  if (character === '"') return 'This string is not closed: add `"` before the end of the line.';
  if (character === '`') return 'This quoted name is not closed: add a backtick before the end of the line.';
  const code = `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
  const lookAlike = lookAlikeOf(character);
  if (lookAlike?.meant === '') return `Unexpected invisible character ${code}. Delete it.`;
  if (lookAlike)
    return `Unexpected character ${character} (${code}), ${lookAlike.name}. Type ${lookAlike.meant} instead.`;
  if (character === '\uFFFD') return `Unreadable character (${code}). Save the file as UTF-8.`;
  return `Unexpected character ${character} (${code}).`;
}

/** What was meant by a character that starts no token; for an invisible one, nothing at all. */
export function lookAlikeOf(character: string): { name: string; meant: string } | undefined {
  const listed = LOOK_ALIKES.find(([characters]) => characters.includes(character));
  if (listed) return { name: listed[1], meant: listed[2] };
  if (/[\uFF01-\uFF5E]/.test(character)) return { name: 'a full-width form', meant: character.normalize('NFKC') };
  return /[\p{C}\p{M}]/u.test(character) ? { name: 'an invisible character', meant: '' } : undefined;
}
