import { AstUtils, GrammarUtils, type AstNode, type CstNode } from 'langium';
import type { Location, Position, Range } from 'vscode-languageserver-types';
import { isBinary, isProcessDeclaration } from '../generated/ast.js';
import type { Bindings } from './bindings.js';
import type { Code } from './codes.js';

export type Severity = 'error' | 'warning' | 'information' | 'hint';

export interface Related {
  readonly location: Location;
  readonly message: string;
}

/** A user's mistake, or something else worth saying about a place. Messages are plain text; backticks mark code. */
export interface Problem {
  readonly severity: Severity;
  readonly code: Code;
  readonly message: string;
  readonly location: Location;
  readonly related?: readonly Related[];
  /** The syntax that it is about, for quick fixes. */
  readonly node?: AstNode;
  /** Which copy of that syntax it arises in. `distinctProblems` puts this into words. */
  readonly bindings?: Bindings;
  /** For `not-projectable`, the role that cannot tell the branches apart. */
  readonly role?: string;
}

/** A syntax node, or one of its parts: a property (with an index, if it is a list) or a keyword. */
export type Place = AstNode | Part;

interface Part {
  readonly node: AstNode;
  readonly property?: string;
  readonly index?: number;
  readonly keyword?: string;
}

const FILE_START: Range = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };

export function locate(place: Place): Location {
  const { node, property, index, keyword }: Part = '$type' in place ? { node: place } : place;
  const part: CstNode | undefined = keyword
    ? GrammarUtils.findNodeForKeyword(node.$cstNode, keyword)
    : GrammarUtils.findNodeForProperty(node.$cstNode, property, index);
  return { uri: AstUtils.getDocument(node).textDocument.uri, range: part?.range ?? rangeOf(node) };
}

/** Langium gives each operation in a row of operators the place of the whole row. */
function rangeOf(node: AstNode): Range {
  let [first, last] = [node, node];
  while (isBinary(first) && first.left) first = first.left;
  while (isBinary(last) && last.right) last = last.right;
  const [start, end] = [first.$cstNode?.range.start, last.$cstNode?.range.end];
  return start && end ? { start, end } : FILE_START;
}

export function problemAt(
  severity: Severity,
  code: Code,
  place: Place,
  message: string,
  related?: readonly Related[],
): Problem {
  return { severity, code, message, location: locate(place), related, node: '$type' in place ? place : place.node };
}

export function errorAt(code: Code, place: Place, message: string, related?: readonly Related[]): Problem {
  return problemAt('error', code, place, message, related);
}

export function relatedAt(place: Place, message: string): Related {
  return { location: locate(place), message };
}

export function isError(problem: Problem): boolean {
  return problem.severity === 'error';
}

export function comparePositions(a: Position, b: Position): number {
  return a.line - b.line || a.character - b.character;
}

/** Ends count as inside, as a cursor just after a word is on that word. */
export function rangesTouch(a: Range, b: Range): boolean {
  return comparePositions(a.start, b.end) <= 0 && comparePositions(b.start, a.end) <= 0;
}

export function rangeContains(range: Range, position: Position): boolean {
  return rangesTouch(range, { start: position, end: position });
}

export function locationKey({ uri, range: { start, end } }: Location): string {
  return `${uri}:${start.line}:${start.character}:${end.line}:${end.character}`;
}

export function isInProcess({ node }: Problem): boolean {
  return AstUtils.hasContainerOfType(node, isProcessDeclaration);
}
