import type { Token } from './tokens.js';

const QUOTED = /@[^\S\r\n]*(?:"[^"]*"|'[^']*')/y;
const PAYLOAD_REFINEMENT = /\{[^{};]*\}(?=\s*[,)])/y;
const LOOP_REFINEMENT = /\[[^[\];]*\]/y;

/** Scribble's `@"…"`, and nuScr's `x: int{…}`, `rec X […]` and `continue X […]`. They are read as comments are. */
export function scanAnnotation(text: string, offset: number, tokens: readonly Token[]): RegExpExecArray | null {
  const pattern = patternAt(text[offset], tokens[tokens.length - 2]?.image, tokens[tokens.length - 1]?.image);
  if (!pattern) return null;
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

function patternAt(character: string, beforeName = '', name = ''): RegExp | undefined {
  if (character === '@') return QUOTED;
  if (character === '{') return beforeName === ':' ? PAYLOAD_REFINEMENT : undefined;
  // In `from rec, W[1]`, `rec` is a role.
  const namesLoop = (beforeName === 'rec' || beforeName === 'continue') && /^[\p{L}\p{N}_`]/u.test(name);
  return character === '[' && namesLoop ? LOOP_REFINEMENT : undefined;
}
