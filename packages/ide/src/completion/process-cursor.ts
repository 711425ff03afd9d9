import { flowOf, memberNamed, splitKey, writeName, type Environment } from '@crashstop/core';
import {
  ast,
  kindOf,
  MpstTypes,
  Processes,
  withText,
  type Bindings,
  type SourceFile,
  type Token,
} from '@crashstop/language';
import { AstUtils, type AstNode } from 'langium';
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

/** The typing contexts at the cursor in one copy of its process. */
export interface Arrival {
  readonly bindings: Bindings;
  readonly environments: readonly Environment[];
}

/** Found by typing a version of the file whose process stops at the cursor. */
export function arrivalsAt(file: SourceFile, cursor: Cursor): { processes: Processes; arrivals: Arrival[] } {
  const first = typeUpTo(file, cursor, []);
  const unclaimed = first.marker ? unclaimedEndpoints(first.processes, first.marker) : [];
  const { processes, marker } = unclaimed.length > 0 ? typeUpTo(file, cursor, unclaimed) : first;
  const id = marker && !processes.expansion.exhausted ? processes.map.statements.get(marker)?.id : undefined;
  const arrivals = (id === undefined ? [] : processes.copiesOf(id)).flatMap((copy) => {
    const environments = processes.typing.of(copy.process).environments.get(copy.id);
    return environments?.length ? { bindings: copy.bindings, environments } : [];
  });
  return { processes, arrivals };
}

/** Puts a `print` of some endpoints in the place of the rest of the process. */
function typeUpTo(
  file: SourceFile,
  { cut }: Cursor,
  endpoints: readonly string[],
): { processes: Processes; marker: ast.Print | undefined } {
  const text = file.textDocument.getText();
  const rest = `print(${endpoints.join(', ')}); end;${'}'.repeat(cut.depth)}`;
  const copy = withText(file, `${text.slice(0, cut.start)}${rest}\n${text.slice(cut.end)}`);
  const processes = new Processes(copy, new MpstTypes(copy));
  const marker = [...processes.map.statements.keys()]
    .filter(ast.isPrint)
    .find((node) => node.$cstNode?.offset === cut.start && AstUtils.getDocument(node) === copy);
  return { processes, marker };
}

/**
 * A part of a `par` holds only the endpoints that it uses, so the part being written is to have those that no other does.
 * The parts of a `par for` have one member each.
 */
function unclaimedEndpoints(processes: Processes, marker: ast.Print): string[] {
  const endpoints = new Set<string>();
  let index: ast.Index | undefined;
  for (let part: AstNode = marker; part.$container; part = part.$container) {
    if (!ast.isPar(part.$container)) continue;
    index ??= (part as ast.ProcessBlock).ranges.at(-1)?.index;
    const written = processes.map.statements.get(part.$container);
    const [copy] = written ? processes.copiesOf(written.id) : [];
    const par = copy && flowOf(copy.process).statements.find(({ id }) => id === copy.id);
    if (par?.kind !== 'par') continue;
    const environments = processes.typing.of(copy.process).environments.get(par.id) ?? [];
    for (const { key } of environments.flatMap((environment) => environment.endpoints())) {
      if (par.parts.some((other) => flowOf(copy.process).useFrom(other, key))) continue;
      const family = memberNamed(splitKey(key).role ?? '')?.family;
      const own = index && family && `${writeName(family)}[${writeName(index.name)}]`;
      if (!index || own) endpoints.add(writeKey(key, own ? () => own : undefined));
    }
  }
  return [...endpoints];
}
