import { LIMITS } from '../limits.js';
import { faultAt, kindOf, type Token, type TokenFault } from './tokens.js';

const OPERATORS = new Set(['||', '&&', '==', '!=', '<', '<=', '>', '>=', '+', '-', '*', '/', '%', '!']);

/** Finds where a file nests deeper than the parser's stack allows. */
export function findExcessiveNesting(tokens: readonly Token[], isMpst: boolean): TokenFault | undefined {
  const open: string[] = [];
  let operators = 0;
  for (const token of tokens) {
    const kind = kindOf(token) ?? '';
    if (kind === '{' || kind === '(' || kind === '[') open.push(kind);
    else if ((kind === ')' && open.at(-1) === '(') || (kind === ']' && open.at(-1) === '[')) open.pop();
    else if (kind === '}') open.length = Math.max(0, open.lastIndexOf('{'));
    if (kind === ';' || kind === '{' || kind === '}') operators = 0;
    else if (isMpst && OPERATORS.has(kind)) operators++;
    if (open.length > LIMITS.nesting) {
      const remedy = isMpst
        ? 'Move the inner part into a block or process of its own.'
        : 'Leave out the braces round single branches, or use an .mpst file, where choices can follow each other.';
      return faultAt(token, 'limit', `This is nested more than ${LIMITS.nesting} deep. ${remedy}`);
    }
    if (operators > LIMITS.operatorsPerExpression) {
      return faultAt(
        token,
        'limit',
        `This statement has more than ${LIMITS.operatorsPerExpression} operators. Split it with \`let\` or \`const\`.`,
      );
    }
  }
  return undefined;
}
