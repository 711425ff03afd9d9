import { Layout } from '@crashstop/ide';
import {
  ast,
  declarationsOf,
  fileOf,
  firstFrom,
  isClassicScribble,
  locate,
  type ProtocolModel,
} from '@crashstop/language';
import { GrammarUtils, type CstNode } from 'langium';
import { TextEdit } from 'vscode-languageserver-types';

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
  const own = declaration.roles.flatMap((role, index) =>
    markEdits(role.$cstNode as CstNode, role.reliable, wanted[index][0] ?? role.reliable, 'reliable '),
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
    .map((role) => TextEdit.insert(locate(role).range.start, 'reliable '));
  const pragma = TextEdit.insert(
    { line: 0, character: 0 },
    `(*# ErrorHandlingCrashBranch #*)${Layout.of(file).lineEnd}`,
  );
  return hasMark || marks.length > 0 ? marks : [pragma];
}

/** The edits that set the crash budget, or with `null` lift it; nothing if the notation has none. */
export function budgetEdits({ declaration }: ProtocolModel, maxCrashes: number | null): TextEdit[] | undefined {
  if (ast.isMpstkFile(declaration)) return undefined;
  const clause = maxCrashes === null ? '' : `tolerates ${maxCrashes} ${maxCrashes === 1 ? 'crash' : 'crashes'}`;
  const budget = declaration.budgets.at(0)?.$cstNode;
  const { end } = (GrammarUtils.findNodeForKeyword(declaration.$cstNode, ')') as CstNode).range;
  if (!budget) return clause === '' ? [] : [TextEdit.insert(end, ` ${clause}`)];
  const followsDirectly =
    fileOf(declaration).textDocument.getText({ start: end, end: budget.range.start }).trim() === '';
  return [
    TextEdit.replace(
      { start: clause === '' && followsDirectly ? end : budget.range.start, end: budget.range.end },
      clause,
    ),
  ];
}

/** The edits that give each queue this capacity; nothing if the notation has no queues. */
export function queueEdits({ declaration }: ProtocolModel, capacity: number): TextEdit[] | undefined {
  if (ast.isMpstkFile(declaration) || fileOf(declaration).notation !== 'mpst') return undefined;
  const written = declaration.queues.find((clause) => clause.capacity)?.capacity;
  if (written) return [TextEdit.replace(locate(written).range, `${capacity}`)];
  const { end } = (GrammarUtils.findNodeForKeyword(declaration.$cstNode, ')') as CstNode).range;
  return [TextEdit.insert(end, ` queues ${capacity}`)];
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
