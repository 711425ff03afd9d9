import type { BasicType } from './types.js';

const KEYWORDS: ReadonlySet<string> = new Set(
  `import type protocol global aux reliable safe role tolerates crashes ensures local at choice or rec continue do end
   crash to from process send receive if else let print new par and true false module data sig as explicit connect
   disconnect wrap interruptible nested calls with by`.split(/\s+/),
);

/** Every spelling of a basic type. */
export const BASIC_TYPES: ReadonlyMap<string, BasicType> = new Map(
  (['int', 'real', 'bool', 'string', 'unit', 'str'] as const).flatMap((word): [string, BasicType][] => {
    const type = word === 'str' ? 'string' : word;
    return [
      [word, type],
      [word[0].toUpperCase() + word.slice(1), type],
    ];
  }),
);

const WORD = /^[\p{L}_][\p{L}\p{M}\p{N}_]*$/u;
const NUMERIC_LABEL = /^[0-9][\p{L}\p{N}_]*$/u;

function isPlainName(name: string): boolean {
  return WORD.test(name) && !KEYWORDS.has(name);
}

/** The name of a role, protocol, block, type or variable as `.mpst` source. */
export function writeName(name: string): string {
  return isPlainName(name) ? name : `\`${name}\``;
}

/** A label as `.mpst` source. Keywords and the empty label stay bare, so see {@link labelNeedsParentheses}. */
export function writeLabel(label: string): string {
  return label === '' || WORD.test(label) || NUMERIC_LABEL.test(label) ? label : `\`${label}\``;
}

/** Whether a message with this label must be written with parentheses even when it carries nothing. */
export function labelNeedsParentheses(label: string): boolean {
  return label === '' || KEYWORDS.has(label);
}
