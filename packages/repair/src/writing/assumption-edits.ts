import type { Assumptions } from '@crashstop/core';
import { Layout } from '@crashstop/ide';
import {
  ast,
  declarationsOf,
  fileOf,
  firstFrom,
  isClassicScribble,
  locate,
  type SourceFile,
  type ProtocolModel,
} from '@crashstop/language';
import { GrammarUtils, type AstNode, type CstNode } from 'langium';
import { TextEdit } from 'vscode-languageserver-types';
import { isNuscr, reliableMarkOf } from './dialect.js';
import { textOf } from './source.js';

const CRASH_PRAGMA = 'ErrorHandlingCrashBranch';

/** The edits that make exactly these roles reliable; nothing if the notation cannot say so. */
export function reliableRoleEdits(
  { declaration, protocol, families }: ProtocolModel,
  reliable: readonly string[],
): TextEdit[] | undefined {
  if (ast.isMpstkFile(declaration)) {
    if (declaration.global) return undefined;
    const wanted = protocol.roles.map(({ name }) => reliable.includes(name));
    return declaration.entries.flatMap((entry, index) =>
      markEdits(entry.$cstNode as CstNode, entry.unreliable, !wanted[index], '!'),
    );
  }
  const wanted = declaration.roles.map(({ name }) =>
    (families.get(name) ?? [name]).map((role) => reliable.includes(role)),
  );
  // A family has one mark for all its members.
  if (wanted.some((members) => members.includes(true) && members.includes(false))) return undefined;
  const mark = `${reliableMarkOf(fileOf(declaration))} `;
  const own = declaration.roles.flatMap((role, index) =>
    markEdits(role.$cstNode as CstNode, role.reliable, wanted[index][0] ?? role.reliable, mark),
  );
  return isClassicScribble(fileOf(declaration)) ? [...own, ...leaveClassic(declaration, reliable.length > 0)] : own;
}

/** Once a classic Scribble file speaks of failure, its other protocols must say that their roles are reliable. */
function leaveClassic(changed: ast.ProtocolDeclaration, hasMark: boolean): TextEdit[] {
  const file = fileOf(changed);
  const others = declarationsOf(file)
    .filter(ast.isProtocolDeclaration)
    .filter((other) => other !== changed && !other.aux);
  const marks = others
    .flatMap(({ roles }) => roles)
    .map((role) => TextEdit.insert(locate(role).range.start, `${reliableMarkOf(file)} `));
  // To nuScr, `crash` is an ordinary label without the pragma.
  return (hasMark || marks.length > 0) && !isNuscr(file) ? marks : [pragmaEdit(file), ...marks];
}

/** nuScr reads one list of pragmas, at the top. */
function pragmaEdit(file: SourceFile): TextEdit {
  const { textDocument, comments } = file;
  const list = comments.find(({ image }) => image.startsWith('(*#'));
  if (!list) return TextEdit.insert({ line: 0, character: 0 }, `(*# ${CRASH_PRAGMA} #*)${Layout.of(file).lineEnd}`);
  const others = list.image
    .slice('(*#'.length, -'#*)'.length)
    .split(',')
    .map((pragma) => pragma.trim())
    .filter((pragma) => pragma !== '' && !pragma.startsWith(CRASH_PRAGMA));
  const [start, end] = [0, list.image.length].map((offset) => textDocument.positionAt(list.startOffset + offset));
  return TextEdit.replace({ start, end }, `(*# ${[...others, CRASH_PRAGMA].join(', ')} #*)`);
}

/** The edits that set the crash budget, or with `null` lift it; nothing if the notation has none. */
export function budgetEdits({ declaration }: ProtocolModel, maxCrashes: number | null): TextEdit[] | undefined {
  if (ast.isMpstkFile(declaration)) return undefined;
  const clause = maxCrashes === null ? '' : `tolerates ${maxCrashes} ${maxCrashes === 1 ? 'crash' : 'crashes'}`;
  return clauseEdits(declaration, declaration.budgets.at(0), clause);
}

/** The edits that change these parts of the `queues` clause; nothing if the notation has none. */
export function queueEdits(
  { declaration }: ProtocolModel,
  { queues, volatile }: Pick<Assumptions, 'queues' | 'volatile'>,
): TextEdit[] | undefined {
  if (ast.isMpstkFile(declaration) || fileOf(declaration).notation !== 'mpst') return undefined;
  const written = declaration.queues.at(0);
  const capacity = queues ?? (written?.capacity ? textOf(written.capacity) : written ? 'unbounded' : 0);
  const clause = capacity === 0 ? '' : `queues ${capacity}${(volatile ?? written?.volatile) ? ' volatile' : ''}`;
  return clauseEdits(declaration, written, clause);
}

/** Adds a clause after the roles, or replaces the written one. An empty one is removed. */
function clauseEdits(declaration: ast.ProtocolDeclaration, written: AstNode | undefined, clause: string): TextEdit[] {
  const { end } = (GrammarUtils.findNodeForKeyword(declaration.$cstNode, ')') as CstNode).range;
  if (!written) return clause === '' ? [] : [TextEdit.insert(end, ` ${clause}`)];
  const { range, offset } = written.$cstNode as CstNode;
  if (clause !== '') return [TextEdit.replace(range, clause)];
  const { textDocument, tokens } = fileOf(declaration);
  const previous = tokens[firstFrom(tokens, offset) - 1];
  const start = textDocument.positionAt(previous.startOffset + previous.image.length);
  const followsDirectly = textDocument.getText({ start, end: range.start }).trim() === '';
  return [TextEdit.del({ start: followsDirectly ? start : range.start, end: range.end })];
}

/** Adds or removes the mark that is the first token of a declaration. */
function markEdits(declaration: CstNode, has: boolean, wants: boolean, mark: string): TextEdit[] {
  if (has === wants) return [];
  if (wants) return [TextEdit.insert(declaration.range.start, mark)];
  const { tokens, textDocument } = fileOf(declaration.astNode);
  const afterMark = declaration.offset + tokens[firstFrom(tokens, declaration.offset)].image.length;
  const blanks = /^\uFE0F?[ \t]*/.exec(declaration.text.slice(afterMark - declaration.offset))?.[0].length ?? 0;
  return [TextEdit.del({ start: declaration.range.start, end: textDocument.positionAt(afterMark + blanks) })];
}
