import { flowOf, type Environment } from '@crashstop/core';
import { AstUtils } from 'langium';
import * as ast from '../generated/ast.js';
import { MpstTypes } from '../lowering/mpst-types.js';
import { kindOf, type Token } from '../syntax/tokens.js';
import type { SourceFile } from '../workspace/source-file.js';
import { withText } from '../workspace/workspace.js';
import { writeKey } from './printer.js';
import { Processes } from './processes.js';

const OPENS_DECLARATION = new Set<string | undefined>([
  'import',
  'module',
  'type',
  'data',
  'sig',
  'aux',
  'global',
  'protocol',
  'process',
]);
const OPENS_STATEMENT = new Set<string | undefined>([
  'send',
  'receive',
  'if',
  'else',
  'let',
  'print',
  'new',
  'par',
  'and',
  'rec',
  'continue',
  'end',
]);
const CLOSES_STATEMENT = new Set<string | undefined>([';', '{', '}']);
const WORD = /^[\p{L}\p{N}_`]/u;

/** Where the cursor stands in a process, judged by tokens, as the statement there is seldom whole. */
export interface Cursor {
  /** The statement so far, without the word being typed. Between the branches of a receive, that receive's head. */
  readonly head: readonly Token[];
  /** The word being typed, which may be empty. */
  readonly word: { readonly start: number; readonly end: number };
  /** The kind of the token after the word, if it is on the same line. */
  readonly next: string | undefined;
  /** Between the branches of a receive, the words that start them. */
  readonly labels?: readonly string[];
  /** The text before the statement and after the process, and how many blocks are open between them. */
  readonly cut: { readonly start: number; readonly end: number; readonly depth: number };
}

export function cursorAt(file: SourceFile, offset: number): Cursor | undefined {
  const { tokens, comments, textDocument } = file;
  const endOf = ({ startOffset, image }: Token): number => startOffset + image.length;
  const isInside = (token: Token): boolean =>
    token.startOffset < offset && offset <= endOf(token) - Number(/["/)]$/.test(token.image));
  if (comments.some(isInside) || tokens.some((token) => kindOf(token) === 'STRING' && isInside(token))) return undefined;
  const typed = tokens.find((token) => token.startOffset <= offset && offset <= endOf(token) && WORD.test(token.image));
  const word = typed ? { start: typed.startOffset, end: endOf(typed) } : { start: offset, end: offset };
  const index = tokens.findLastIndex((token) => token.startOffset < word.start) + 1;
  const declaration = tokens.findLastIndex((token, at) => at < index && OPENS_DECLARATION.has(kindOf(token)));
  if (kindOf(tokens[declaration]) !== 'process') return undefined;

  const open: number[] = [];
  for (let at = declaration; at < index; at++) {
    if (kindOf(tokens[at]) === '{') open.push(at);
    else if (kindOf(tokens[at]) === '}') open.pop();
  }
  const brace = open.at(-1);
  if (brace === undefined) return undefined;
  const inBranches = kindOf(tokens[brace - 1]) === ']';
  if (inBranches && !CLOSES_STATEMENT.has(kindOf(tokens[index - 1]))) return undefined;
  const headEnd = inBranches ? brace : index;
  let start = headEnd;
  while (
    !CLOSES_STATEMENT.has(kindOf(tokens[start - 1])) &&
    (start === headEnd || !OPENS_STATEMENT.has(kindOf(tokens[start])))
  )
    start--;

  const following = tokens.find((token) => token.startOffset >= word.end);
  const onSameLine =
    following && textDocument.positionAt(following.startOffset).line === textDocument.positionAt(offset).line;
  const end =
    tokens.find((token) => token.startOffset >= word.end && OPENS_DECLARATION.has(kindOf(token)))?.startOffset ?? Infinity;
  return {
    head: tokens.slice(start, headEnd),
    word,
    next: onSameLine ? kindOf(following) : undefined,
    labels: inBranches ? branchLabels(tokens, brace, typed) : undefined,
    cut: { start: start < headEnd ? tokens[start].startOffset : word.start, end, depth: open.length - Number(inBranches) },
  };
}

function branchLabels(tokens: readonly Token[], brace: number, typed: Token | undefined): string[] {
  const labels: string[] = [];
  for (let at = brace + 1, depth = 0; at < tokens.length && depth >= 0; at++) {
    const kind = kindOf(tokens[at]);
    const startsBranch =
      depth === 0 && tokens[at] !== typed && (CLOSES_STATEMENT.has(kindOf(tokens[at - 1])) || tokens[at - 1] === typed);
    if (startsBranch && (kind === 'ID' || (kind === '(' && tokens[at - 1] !== typed)))
      labels.push(kind === 'ID' ? tokens[at].image : '');
    depth += Number(kind === '{') - Number(kind === '}');
  }
  return labels;
}

/** The typing contexts at the cursor, found by typing a copy of the file whose process stops there. */
export function environmentsAt(
  file: SourceFile,
  cursor: Cursor,
): { processes: Processes; environments: readonly Environment[] } {
  const first = typeUpTo(file, cursor, []);
  const unclaimed = first.marker ? unclaimedEndpoints(first.processes, first.marker) : [];
  const { processes, marker } = unclaimed.length > 0 ? typeUpTo(file, cursor, unclaimed) : first;
  const declaration = AstUtils.getContainerOfType(marker, ast.isProcessDeclaration);
  const id = marker && processes.map.statements.get(marker)?.id;
  const environments = declaration && id !== undefined ? processes.typingOf(declaration)?.environments.get(id) : undefined;
  return { processes, environments: environments ?? [] };
}

/** Puts a `print` of some endpoints in the place of the rest of the process. */
function typeUpTo(
  file: SourceFile,
  { cut }: Cursor,
  keys: readonly string[],
): { processes: Processes; marker: ast.Print | undefined } {
  const text = file.textDocument.getText();
  const mentions = keys.map(writeKey).join(', ');
  const copy = withText(file, `${text.slice(0, cut.start)}print(${mentions});${'}'.repeat(cut.depth)}\n${text.slice(cut.end)}`);
  const processes = new Processes(copy, new MpstTypes(copy));
  const marker = [...processes.map.statements.keys()]
    .filter(ast.isPrint)
    .find((node) => node.$cstNode?.offset === cut.start && AstUtils.getDocument(node) === copy);
  return { processes, marker };
}

/** A part of a `par` holds only the endpoints that it uses, so the part being written is to have those that no other does. */
function unclaimedEndpoints(processes: Processes, marker: ast.Print): string[] {
  const keys = new Set<string>();
  for (
    let source = AstUtils.getContainerOfType(marker, ast.isPar);
    source;
    source = AstUtils.getContainerOfType(source.$container, ast.isPar)
  ) {
    const par = processes.map.statements.get(source);
    if (par?.kind !== 'par') continue;
    const definition = processes.typing.calls.ownerOf(par);
    for (const { key } of (processes.typing.of(definition).environments.get(par.id) ?? []).flatMap((environment) =>
      environment.endpoints(),
    )) {
      if (!par.parts.some((part) => flowOf(definition).useFrom(part, key))) keys.add(key);
    }
  }
  return [...keys];
}
