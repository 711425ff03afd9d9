import { GrammarUtils, type AstNode } from 'langium';
import type { Location } from 'vscode-languageserver-types';
import * as ast from '../generated/ast.js';
import type { Code } from './codes.js';
import { locate, type Problem, type Related, type Severity } from './problem.js';

/** Where to point at a statement or a branch: for one that holds others, at its opening words only. */
export function locateHead(node: AstNode): Location {
  if (ast.isTry(node) || ast.isConditional(node)) return locate({ node, keyword: ast.isTry(node) ? 'try' : 'if' });
  const whole = locate(node);
  const last = lastHeadProperty(node);
  const end = last && GrammarUtils.findNodesForProperty(node.$cstNode, last).at(-1)?.range.end;
  return end ? { uri: whole.uri, range: { start: whole.range.start, end } } : whole;
}

export function problemAtHead(
  severity: Severity,
  code: Code,
  node: AstNode,
  message: string,
  related?: readonly Related[],
): Problem {
  return { severity, code, message, location: locateHead(node), related, node };
}

function lastHeadProperty(node: AstNode): string | undefined {
  if (ast.isChoice(node)) return 'at';
  if (ast.isRec(node)) return 'name';
  if (ast.isHandler(node)) return 'roles';
  if (ast.isFor(node)) return 'ranges';
  if (ast.isPrefix(node) && node.braced) return node.receiver === undefined ? 'operator' : 'receiver';
  return ast.isOption(node) && node.next ? 'label' : undefined;
}
