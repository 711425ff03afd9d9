/** Pictures use a fixed-width font, so that text can be measured without one. */
export const FONT = { family: 'monospace', size: 12, columnWidth: 7.25 } as const;

const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/u;
/** What XML cannot hold, or would break a line or reorder its neighbours. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\ufffe\uffff]/gu;

function columnsOf(character: string): number {
  if (/\p{M}/u.test(character)) return 0;
  return WIDE.test(character) ? 2 : 1;
}

export function widthOf(text: string): number {
  return Math.ceil([...text].reduce((sum, character) => sum + columnsOf(character), 0) * FONT.columnWidth);
}

export function shorten(text: string, maxCharacters: number): string {
  const characters = [...text];
  return characters.length <= maxCharacters ? text : `${characters.slice(0, maxCharacters - 1).join('')}…`;
}

/** Breaks text at spaces. A word wider than `width` gets a line to itself. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const joined = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && widthOf(joined) <= width) lines[lines.length - 1] = joined;
    else lines.push(word);
  }
  return lines;
}

function printable(text: string): string {
  return text.replace(UNPRINTABLE, '\ufffd');
}

export function escapeXml(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Graphviz reads entities and backslash sequences inside its strings. */
export function quoteDot(text: string): string {
  return `"${printable(text).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')}"`;
}

/** Mermaid reads Markdown, HTML and its own punctuation in labels, so only plain characters stay as they are. */
export function escapeMermaid(text: string): string {
  return printable(text)
    .replace(/[^\p{L}\p{M}\p{N} (),.\u{80}-\u{10ffff}]|(?<=^\s*\d+)[.)]/gu, (character) => `#${character.charCodeAt(0)};`)
    .replace(/(?<=direction) /g, '#32;');
}
