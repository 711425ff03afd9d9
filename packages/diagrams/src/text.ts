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

/**
 * Mermaid reads Markdown, HTML and its own keywords in labels. This matches ASCII punctuation but `(),.` and a `-` or `_`
 * within a word, what would start a numbered list, and the space that would make a `direction` statement.
 */
const MERMAID_SYNTAX =
  /[^\w (),.\-\u{80}-\u{10ffff}]|(?<![\p{L}\p{N}])[-_]|[-_](?![\p{L}\p{N}])|(?<=^\s*\d+)[.)]|(?<=direction) /gu;

export function escapeMermaid(text: string): string {
  return printable(text).replace(MERMAID_SYNTAX, (character) => `#${character.charCodeAt(0)};`);
}
