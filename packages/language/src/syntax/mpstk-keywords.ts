import { kindOf, type Retag, type Token } from './tokens.js';

// The second is the micro sign, which many keyboards give for mu.
const RECURSION_WORDS = new Set(['μ', '\u00B5', 'rec']);
const BEFORE_A_TYPE = new Set([undefined, '.', '(', ')']);

/** `μ` and `rec` open a recursion only where a type starts; anywhere else they are labels like any word. */
export function markMpstkKeywords(tokens: readonly Token[], retag: Retag): void {
  tokens.forEach((token, index) => {
    if (!RECURSION_WORDS.has(token.image) || kindOf(tokens[index + 1]) !== '(') return;
    const previous = kindOf(tokens[index - 1]);
    const startsEntry = previous === ':' && kindOf(tokens[index - 2]) === ']';
    if (startsEntry || BEFORE_A_TYPE.has(previous)) retag(index, 'μ');
  });
}
