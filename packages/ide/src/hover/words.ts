import { CRASH } from '@crashstop/core';
import { ast, firstFrom, kindOf, listOf, type SourceFile, type Token } from '@crashstop/language';
import { AstUtils } from 'langium';
import { typingContextAt } from '../completion/context.js';
import { definitionsOf } from '../navigation/references.js';
import type { NameOccurrence } from '../occurrences/occurrence.js';
import { occurrenceAt } from '../occurrences/occurrences.js';
import { partiesOf } from '../occurrences/routes.js';
import { docCommentOf, sourceOf } from '../text/source-text.js';
import { CLAUSES, endOf, spanOf, wordAt, type Span } from '../text/token-search.js';
import { meaningOf } from '../text/keyword-meanings.js';
import { describeConstant, describeIndex, describeRole, type Facts } from './declarations.js';

/** What a hover says of a word. All of it is plain text. */
export interface Description extends Span, Facts {
  /** The user's doc comment. */
  readonly doc?: string;
}

const IGNORED =
  'Annotations and refinements are ignored: the verdict is for the protocol in which any branch may be taken.';

const MPSTK_SPELLINGS: ReadonlyMap<string, string> = new Map([
  ['⚠', '!'],
  ['(+)', '⊕'],
]);

export function describeWordAt(file: SourceFile, offset: number): Description | undefined {
  const annotation = file.comments[firstFrom(file.comments, offset + 1) - 1] as Token | undefined;
  if (annotation && kindOf(annotation) === 'ANNOTATION' && offset < endOf(annotation))
    return { ...spanOf(annotation), note: IGNORED };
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
  const facts = isTyped || candidates.length === 0 ? undefined : factsOf(candidates[0], occurrence);
  return facts || doc !== undefined ? { start, end, doc, ...facts } : undefined;
}

function factsOf({ node, kind, name }: NameOccurrence, use: NameOccurrence): Facts | undefined {
  if (ast.isRoleDeclaration(node)) return describeRole(node, use);
  if (ast.isConstant(node)) return describeConstant(node, use);
  if (ast.isIndex(node)) return describeIndex(node);
  if (ast.isGenericParameter(node))
    return {
      code: sourceOf(node),
      note: `A parameter of ${node.$container.name}: the ${node.kind === 'sig' ? 'message' : 'type'} that \`do\` gives for it.`,
    };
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

function describeKeyword(file: SourceFile, offset: number): Description | undefined {
  const isMpst = ast.isMpstFile(file.parseResult.value);
  const under = file.tokens[firstFrom(file.tokens, offset + 1) - 1] as Token | undefined;
  const token = !isMpst && under && offset < endOf(under) ? under : wordAt(file, offset);
  if (!token || occurrenceAt(file, token.startOffset)?.start === token.startOffset) return undefined;
  const kind = kindOf(token) ?? '';
  const isPlainKeyword = token.image === CRASH || (!isMpst && token.image === 'end');
  const word = isPlainKeyword ? token.image : (MPSTK_SPELLINGS.get(kind) ?? kind);
  const head = isMpst ? typingContextAt(file, token.startOffset)?.head : undefined;
  const opener = head?.findLast((other) => CLAUSES.has(kindOf(other))) ?? head?.[0];
  const meaning = meaningOf(word, kindOf(opener));
  return meaning === undefined ? undefined : { ...spanOf(token), note: meaning };
}
