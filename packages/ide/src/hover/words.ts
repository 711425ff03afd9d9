import { CRASH } from '@crashstop/core';
import {
  ast,
  countOf,
  firstFrom,
  isClassicScribble,
  kindOf,
  listOf,
  protocolAround,
  type SourceFile,
  type Token,
} from '@crashstop/language';
import { AstUtils } from 'langium';
import { definitionsOf } from '../navigation/references.js';
import type { NameOccurrence } from '../occurrences/occurrence.js';
import { occurrenceAt } from '../occurrences/occurrences.js';
import { partiesOf } from '../occurrences/routes.js';
import { docCommentOf, sourceOf } from '../text/source-text.js';
import { endOf, spanOf, wordAt, type Span } from '../text/token-search.js';
import { KEYWORD_MEANINGS } from './keywords.js';

/** What a hover says of a word. All of it is plain text. */
export interface Description extends Span {
  readonly code?: string;
  /** The user's doc comment. */
  readonly doc?: string;
  /** Backticks mark code in it. */
  readonly note?: string;
}

const MPSTK_SPELLINGS: ReadonlyMap<string, string> = new Map([
  ['⚠', '!'],
  ['(+)', '⊕'],
]);

export function describeWordAt(file: SourceFile, offset: number): Description | undefined {
  const occurrence = occurrenceAt(file, offset);
  return occurrence && offset < occurrence.end
    ? describeName(occurrence)
    : (describeKeyword(file, offset) ?? (occurrence && describeName(occurrence)));
}

function describeName(occurrence: NameOccurrence): Description | undefined {
  const { start, end, kind, node } = occurrence;
  const definitions = definitionsOf(occurrence);
  const candidates = occurrence.declares ? [occurrence, ...definitions] : definitions;
  const doc = candidates.flatMap((candidate) => docCommentOf(candidate.node) ?? []).at(0);
  // The typing of processes has more to say of their variables and labels.
  const isTyped =
    (kind === 'variable' || kind === 'label') && AstUtils.hasContainerOfType(node, ast.isProcessDeclaration);
  const facts = isTyped || candidates.length === 0 ? undefined : factsOf(candidates[0]);
  return facts || doc !== undefined ? { start, end, doc, ...facts } : undefined;
}

function factsOf({ node, kind, name, file }: NameOccurrence): Pick<Description, 'code' | 'note'> | undefined {
  if (ast.isRoleDeclaration(node)) return { code: sourceOf(node), note: describeRole(node, file) };
  if (ast.isEntry(node) && kind === 'role') {
    return {
      code: `${node.unreliable ? '!' : ''}${node.session}[${name}]`,
      note: node.unreliable ? 'It may crash.' : 'It never crashes, since it is not marked with `!`.',
    };
  }
  if (ast.isMessage(node)) {
    const { from, to } = partiesOf(node);
    return {
      code: sourceOf(node),
      note: from === undefined || to.length === 0 ? undefined : `A message from ${from} to ${listOf(to)}.`,
    };
  }
  return ast.isEntry(node) || ast.isPrefix(node) || ast.isOption(node) ? undefined : { code: sourceOf(node) };
}

function describeRole(role: ast.RoleDeclaration, file: SourceFile): string {
  const { name, budgets } = protocolAround(role) as ast.ProtocolDeclaration;
  const intro = `A role of ${name ?? 'this protocol'}.`;
  if (role.$container.aux) return `${intro} Whether it may crash depends on the role that \`do\` gives for it.`;
  if (role.reliable) return `${intro} It never crashes.`;
  if (isClassicScribble(file)) return `${intro} It never crashes, since this Scribble file does not speak of crashes.`;
  const count = Number(budgets.at(0)?.count?.$cstNode?.text);
  return Number.isInteger(count)
    ? `${intro} It may crash, within the budget of ${countOf(count, 'crash', 'crashes')} in a run.`
    : `${intro} It may crash.`;
}

function describeKeyword(file: SourceFile, offset: number): Description | undefined {
  const isMpst = ast.isMpstFile(file.parseResult.value);
  const under = file.tokens[firstFrom(file.tokens, offset + 1) - 1] as Token | undefined;
  const token = !isMpst && under && offset < endOf(under) ? under : wordAt(file, offset);
  if (!token || occurrenceAt(file, token.startOffset)?.start === token.startOffset) return undefined;
  const kind = kindOf(token) ?? '';
  const isBudget = kind === CRASH || kind === 'crashes';
  const isPlainKeyword = token.image === CRASH || (!isMpst && token.image === 'end');
  const word = isBudget ? 'tolerates' : isPlainKeyword ? token.image : (MPSTK_SPELLINGS.get(kind) ?? kind);
  const meaning = KEYWORD_MEANINGS.get(word);
  return meaning === undefined ? undefined : { ...spanOf(token), note: meaning };
}
