import { kindOf, type Token } from '@crashstop/language';
import { CLAUSES, OPERAND_ENDS, STATEMENT_ENDS } from '../text/token-search.js';

const TIGHT_BEFORE = new Set([',', ';', ')', '[', ']', '..', '@', ':']);
const TIGHT_AFTER = new Set(['(', '[', '..', '@', '!']);
/** After these, and outside square brackets, `<` and `>` are brackets too. */
const WITH_ANGLE_BRACKETS = new Set(['type', 'data', 'sig', 'aux', 'global', 'protocol', 'do']);

/** For each token of an .mpst or Scribble file, whether a space sets it off from the one before. */
export function spacesBetween(tokens: readonly Token[]): boolean[] {
  const kindAt = (index: number): string => kindOf(tokens[index]) ?? '';
  let [opener, squareBrackets] = ['', 0];
  return tokens.map((_, index) => {
    const [previous, kind] = [kindAt(index - 1), kindAt(index)];
    if (index === 0 || STATEMENT_ENDS.has(previous) || CLAUSES.has(kind)) opener = kind;
    squareBrackets += Number(kind === '[') - Number(kind === ']');
    const joinsWords = (symbol: string): boolean => symbol === '.' || (symbol === '-' && opener === 'ensures');
    // Written tight, `1 . 5` would be one number.
    if (joinsWords(kind)) return /^\d/.test(tokens[index - 1].image);
    if (joinsWords(previous) || TIGHT_AFTER.has(previous) || TIGHT_BEFORE.has(kind)) return false;
    if (previous === '-' && !OPERAND_ENDS.has(kindAt(index - 2))) return false;
    if (squareBrackets === 0 && WITH_ANGLE_BRACKETS.has(opener)) {
      if (previous === '<' || kind === '>' || (previous === '>' && kind === '(')) return false;
      if (kind === '<') return previous !== 'ID' && previous !== ']';
    }
    // In `send c[B] (1)` the parentheses are a message with no label.
    if (kind === '(' && previous === ']') return opener === 'send' || opener === 'receive';
    return kind !== '(' || (previous !== 'ID' && previous !== 'print');
  });
}
