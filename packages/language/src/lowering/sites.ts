import { GrammarUtils, type AstNode } from 'langium';
import type { Location } from 'vscode-languageserver-types';
import * as ast from '../generated/ast.js';
import type { Code } from '../problems/codes.js';
import { locate, type Problem, type Related, type Severity } from '../problems/problem.js';

/** A place in the source that a type node stands for. A projected node may stand for several. */
export interface Site {
  /** A lone `Message`, a `Choice`, or mpstk's `Prefix`. */
  readonly statement: AstNode;
  /** For each label, its `Message`, or mpstk's `Option`. */
  readonly messages: ReadonlyMap<string, AstNode>;
}

/** Where to point at a statement or a branch: for one that holds others, at its opening words only. */
export function locateHead(node: AstNode): Location {
  const whole = locate(node);
  const last = lastHeadProperty(node);
  const end = last && GrammarUtils.findNodeForProperty(node.$cstNode, last)?.range.end;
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
  if (ast.isPrefix(node) && node.braced) return node.receiver === undefined ? 'operator' : 'receiver';
  return ast.isOption(node) && node.next ? 'label' : undefined;
}
