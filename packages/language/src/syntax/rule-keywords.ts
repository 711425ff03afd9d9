import type { TokenWindow } from './tokens.js';

const MODES = ['never', 'possibly', 'eventually'];
export const AFTER_A_NAME: ReadonlySet<string> = new Set(['from', 'to', 'crashes', 'and', 'or', 'until', ...MODES]);

/** Whether a word after the colon of a rule is a keyword. Where an event starts, any word may be a label or a role. */
export function isRuleKeyword(at: TokenWindow): boolean {
  const [word, previous] = [at.text(0), at.kind(-1)];
  if (previous === ':') return word === 'after' || MODES.includes(word);
  if (previous === 'ID' || previous === ']' || previous === ')' || previous === 'crashes')
    return AFTER_A_NAME.has(word);
  if (word !== 'sent' || previous === 'sent' || previous === 'from' || previous === 'to') return false;
  // `sent()` is a label, and `sent ()` is the sending of the empty one.
  if (at.kind(1) === '(') return !at.touchesNext();
  return (at.kind(1) === 'ID' || at.kind(1) === 'NUMBER') && !AFTER_A_NAME.has(at.text(1));
}
