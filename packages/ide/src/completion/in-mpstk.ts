import { CRASH } from '@crashstop/core';
import { ast, withText } from '@crashstop/language';
import { AstUtils, type AstNode } from 'langium';
import { CompletionItemKind } from 'vscode-languageserver-types';
import type { NameKind } from '../occurrences/occurrence.js';
import { occurrenceAt, occurrencesOf } from '../occurrences/occurrences.js';
import { textAfter } from '../text/text-edit.js';
import type { TypingContext } from './context.js';
import { keywords, type Suggestion } from './suggestion.js';

/** In a .ctx or .global file. A word in the place of the cursor mostly makes it parse, and shows what belongs there. */
export function suggestInMpstk({ file, word }: TypingContext): Suggestion[] {
  const copy = withText(file, textAfter(file, [{ ...word, text: '_' }]));
  const here = occurrenceAt(copy, word.start);
  const others = occurrencesOf(copy).filter((other) => other !== here);
  const names = (kind: NameKind, itemKind: CompletionItemKind): Suggestion[] =>
    [...new Set(others.filter((other) => other.kind === kind).map(({ name }) => name))].map((label) => ({
      label,
      kind: itemKind,
    }));
  const roles = names('role', CompletionItemKind.Class);
  if (ast.isOption(here?.node))
    return [
      ...names('label', CompletionItemKind.EnumMember),
      ...(here.node.$container.operator === '&' ? keywords(CRASH) : []),
    ];
  if (!ast.isWord(here?.node))
    return here?.kind === 'role'
      ? roles
      : here?.kind === 'session'
        ? names('session', CompletionItemKind.Variable)
        : [];
  const isPayload = here.node.$container.$container.$containerProperty === 'payload';
  return [
    ...(isPayload ? keywords('int', 'bool', 'str', 'unit') : []),
    ...roles,
    ...loopsAround(here.node),
    ...keywords('end', 'rec'),
  ];
}

export function recursionVariablesAround(node: AstNode): string[] {
  const names = new Set<string>();
  for (
    let link = AstUtils.getContainerOfType(node, ast.isLink);
    link;
    link = AstUtils.getContainerOfType(link.$container, ast.isLink)
  ) {
    const passed = link.$container.links.slice(0, (link.$containerIndex ?? 0) + 1);
    for (const { name } of passed.flatMap(({ recursions }) => recursions).reverse()) names.add(name);
  }
  return [...names];
}

function loopsAround(node: AstNode): Suggestion[] {
  return recursionVariablesAround(node).map((label) => ({ label, kind: CompletionItemKind.Event }));
}
