import { CRASH, writeLabel, writeName } from '@crashstop/core';
import { Layout } from '@crashstop/ide';
import { ast, fileOf, memoised, type SourceFile } from '@crashstop/language';
import { AstUtils, type AstNode, type CstNode } from 'langium';
import type { FreshWords } from './fresh-words.js';
import type { Insertion } from './insertions.js';
import type { Addition, Plan } from '../search/plan.js';
import { scriptFor, type Script, type ScriptExchange } from '../search/script.js';

/** A line of a new branch, and how much deeper than the branch it is nested. */
type Line = readonly [depth: number, text: string];

/** Up to this many statements are copied into a new branch. More are shared, by a choice within the choice. */
const MAX_COPIED = 3;

/** The insertions that add a plan's branches to an .mpst or Scribble file; nothing if one of them cannot be written. */
export function mpstInsertions(file: SourceFile, plan: Plan, words: FreshWords): Insertion[] | undefined {
  const layout = Layout.of(file);
  const opened = new Set<AstNode>();
  const insertions: Insertion[] = [];
  // A crash branch reads best last.
  for (const addition of [...plan.values()].sort((a, b) => Number(a.label === CRASH) - Number(b.label === CRASH))) {
    const { target, rejoin } = placementOf(addition);
    const script = scriptFor(addition, words.farewell, rejoin !== undefined);
    if (!script) return undefined;
    const writer = new BranchWriter(addition, words, rejoin ?? [], nothingFollows(target));
    const lines: Line[] = [
      [0, writer.message(addition.receive.exchange, addition.label, '()')],
      ...writer.lines(script, 0),
    ];
    const shape = ast.isChoice(target) ? shapeOfChoice(target, layout) : shapeOfMessage(target, layout);
    if (ast.isMessage(target) && !opened.has(target)) {
      opened.add(target);
      const opening = `choice at ${writeName(addition.receive.exchange.from)} {${shape.breakAt(1)}`;
      insertions.push({ offset: cstOf(target).offset, text: opening, addition, part: 'opening' });
      insertions.push({ offset: shape.end, text: `${shape.breakAt(0)}}`, addition, part: 'branch' });
    }
    const body = lines.map(([depth, text]) => shape.breakAt(depth + 1) + text).join('');
    insertions.push({
      offset: shape.end,
      text: `${shape.separator}{${body}${shape.breakAt(0)}}`,
      addition,
      part: 'branch',
    });
  }
  return insertions;
}

/** The statement that gets the branch and, if the branch can carry on by what the user wrote, what it must repeat of that. */
function placementOf({ receive: { statement, messages }, handler }: Addition): {
  target: ast.Choice | ast.Message;
  rejoin?: string[];
} {
  if (ast.isMessage(statement)) return { target: statement, rejoin: [] };
  const target = statement as ast.Choice;
  const message = messages.get(handler.after) as ast.Message;
  const block = message.$container;
  if (handler.kind !== 'carry-on' || block.$container !== target || block.statements[0] !== message) return { target };
  const rest = block.statements.slice(1) as ast.Statement[];
  const isPlain = (other: ast.Statement): boolean =>
    ast.isMessage(other) ? !other.from : !ast.isChoice(other) && !ast.isRec(other);
  const texts = rest.map((other) => cstOf(other).text);
  const isCopied = rest.length <= MAX_COPIED && rest.every(isPlain) && !texts.some((text) => /[\r\n]/.test(text));
  return isCopied ? { target, rejoin: texts } : { target: message, rejoin: [] };
}

interface Shape {
  /** Where new branches go. */
  readonly end: number;
  readonly separator: string;
  /** What starts a line at some depth; a space, where the user wrote on one line. */
  breakAt(depth: number): string;
}

function shapeOfMessage(message: ast.Message, layout: Layout): Shape {
  const { offset, end } = cstOf(message);
  const lineEnd = layout.startsLine(offset) ? layout.endOfLineAfter(end) : undefined;
  return {
    end: lineEnd ?? end,
    separator: ' or ',
    breakAt: (depth) => (lineEnd === undefined ? ' ' : layout.lineBreak(offset, depth)),
  };
}

function shapeOfChoice({ branches }: ast.Choice, layout: Layout): Shape {
  const last = cstOf(branches[branches.length - 1]);
  const between =
    branches.length > 1 ? last.root.fullText.slice(cstOf(branches[branches.length - 2]).end, last.offset) : '';
  const separator = /^\s*or\s*$/.test(between) ? between : ' or ';
  const spansLines = last.range.start.line !== last.range.end.line;
  // A comment after the last branch is about that branch, so it stays with it if the new one starts a line.
  const end = /^[ \t]*[\r\n]/.test(separator) ? (layout.endOfLineAfter(last.end) ?? last.end) : last.end;
  return { end, separator, breakAt: (depth) => (spansLines ? layout.lineBreak(last.offset, depth) : ' ') };
}

const calledBodies = memoised(
  (file: SourceFile) =>
    new Set(
      AstUtils.streamAst(file.parseResult.value)
        .filter(ast.isDo)
        .map(({ target }) => target.ref),
    ),
);

/** If so a branch needs no `end;`, which other Scribble tools do not know. */
function nothingFollows(statement: ast.Statement): boolean {
  let node: AstNode = statement;
  for (; !ast.isLocal(node) && !ast.isProtocolDeclaration(node); node = node.$container as AstNode) {
    if (ast.isStatement(node) && node.$container.statements.at(-1) !== node) return false;
  }
  return !calledBodies(fileOf(statement)).has(node) && !(ast.isProtocolDeclaration(node) && node.aux);
}

class BranchWriter {
  private readonly owner: string | undefined;

  constructor(
    { receive }: Addition,
    private readonly words: FreshWords,
    private readonly rejoin: readonly string[],
    private readonly endIsImplied: boolean,
  ) {
    this.owner = receive.conversation.owner;
  }

  message({ from, to }: Pick<ScriptExchange, 'from' | 'to'>, label: string, payload: string): string {
    const roles = [
      from === this.owner ? '' : ` from ${writeName(from)}`,
      to === this.owner ? '' : ` to ${writeName(to)}`,
    ];
    return `${label === CRASH ? CRASH : writeLabel(label) + payload}${roles.join('')};`;
  }

  lines(script: Script, depth: number): Line[] {
    switch (script.kind) {
      case 'end':
        return this.endIsImplied ? [] : [[depth, 'end;']];
      case 'rejoin':
        return this.rejoin.map((text) => [depth, text]);
      case 'continue':
        return [[depth, `continue ${this.words.loop(script.loop)};`]];
      case 'exchange':
        if (script.loop === undefined) return this.exchange(script, depth);
        return [[depth, `rec ${this.words.loop(script.loop)} {`], ...this.exchange(script, depth + 1), [depth, '}']];
    }
  }

  private exchange(script: ScriptExchange, depth: number): Line[] {
    const { branches, then } = script;
    const after = then ? this.lines(then, depth) : [];
    if (branches.length === 1) return [[depth, this.message(script, branches[0].label, branches[0].payload)], ...after];
    const blocks = branches.flatMap(({ label, payload, next }, index): Line[] => [
      [depth, index === 0 ? `choice at ${writeName(script.from)} {` : '} or {'],
      [depth + 1, this.message(script, label, payload)],
      ...(next ? this.lines(next, depth + 1) : []),
    ]);
    return [...blocks, [depth, '}'], ...after];
  }
}

function cstOf(node: AstNode): CstNode {
  return node.$cstNode as CstNode;
}
