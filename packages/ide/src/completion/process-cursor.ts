import { flowOf, type Environment } from '@crashstop/core';
import { ast, kindOf, MpstTypes, Processes, withText, type SourceFile, type Token } from '@crashstop/language';
import { AstUtils } from 'langium';
import { writeKey } from '../skeletons/printer.js';
import { STATEMENT_ENDS, wordAt } from '../text/token-search.js';
import { DECLARATION_WORDS, isAmongBranches, type TypingContext } from './context.js';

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

export function cursorAt(context: TypingContext): Cursor | undefined {
  const { file, word, blocks, rest } = context;
  const { tokens } = file;
  const inBranches = isAmongBranches(context);
  if (inBranches && context.head.length > 0) return undefined;
  const head = inBranches ? blocks[blocks.length - 1] : context.head;
  const next = tokens.find((token) => token.startOffset >= word.end && DECLARATION_WORDS.has(kindOf(token) ?? ''));
  return {
    head,
    word,
    next: kindOf(rest[0]),
    labels: inBranches
      ? branchLabels(tokens, tokens.indexOf(head[0]) + head.length, wordAt(file, word.end))
      : undefined,
    cut: {
      start: head[0]?.startOffset ?? word.start,
      end: next?.startOffset ?? Infinity,
      depth: blocks.length - Number(inBranches),
    },
  };
}

function branchLabels(tokens: readonly Token[], brace: number, typed: Token | undefined): string[] {
  const labels: string[] = [];
  for (let at = brace + 1, depth = 0; at < tokens.length && depth >= 0; at++) {
    const kind = kindOf(tokens[at]);
    const startsBranch =
      depth === 0 && tokens[at] !== typed && (STATEMENT_ENDS.has(kindOf(tokens[at - 1])) || tokens[at - 1] === typed);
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
  const environments =
    declaration && id !== undefined ? processes.typingOf(declaration)?.environments.get(id) : undefined;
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
  const copy = withText(
    file,
    `${text.slice(0, cut.start)}print(${mentions});${'}'.repeat(cut.depth)}\n${text.slice(cut.end)}`,
  );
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
