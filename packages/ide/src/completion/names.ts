import { BASIC_TYPES, writeName } from '@crashstop/core';
import {
  ast,
  kindOf,
  namedBlocksOf,
  nameOfWord,
  visibleTopLevels,
  type SourceFile,
  type Token,
} from '@crashstop/language';
import type { AstNode } from 'langium';
import { CompletionItemKind } from 'vscode-languageserver-types';
import { docCommentOf, sourceOf } from '../text/source-text.js';
import type { TypingContext } from './context.js';
import { escapeSnippet, type Suggestion } from './suggestion.js';

type Named = AstNode & { readonly name?: string };

const KINDS: ReadonlyMap<string, CompletionItemKind> = new Map<string, CompletionItemKind>([
  ['ProtocolDeclaration', CompletionItemKind.Interface],
  ['RoleDeclaration', CompletionItemKind.Class],
  ['Local', CompletionItemKind.Method],
  ['TypeDeclaration', CompletionItemKind.Struct],
  ['ProcessDeclaration', CompletionItemKind.Function],
  ['Constant', CompletionItemKind.Constant],
  ['GenericParameter', CompletionItemKind.TypeParameter],
]);

/** One suggestion for each name; of two declarations with one name, the first counts. */
export function declared(nodes: readonly Named[], prefix = ''): Suggestion[] {
  const byName = new Map<string, Named>();
  for (const node of nodes) if (node.name !== undefined && !byName.has(node.name)) byName.set(node.name, node);
  return [...byName].map(([name, node]) => ({
    label: prefix + writeName(name),
    ...(writeName(name) !== name && { filterText: prefix + name }),
    kind: KINDS.get(node.$type) ?? CompletionItemKind.Reference,
    detail: sourceOf(node),
    documentation: docCommentOf(node),
  }));
}

/** The same, with tab stops for the indices that each needs, unless a bracket follows. A family needs one to name a member. */
export function indexed(context: TypingContext, nodes: readonly Named[], prefix = ''): Suggestion[] {
  const stops = new Map(
    nodes.toReversed().map((node) => [prefix + writeName(node.name ?? ''), indexStops(context, node)]),
  );
  return declared(nodes, prefix).map((suggestion) =>
    stops.get(suggestion.label) && kindOf(context.rest[0]) !== '['
      ? { ...suggestion, snippet: escapeSnippet(suggestion.label) + stops.get(suggestion.label) }
      : suggestion,
  );
}

/** `[${1:i}, ${2:j}]` for a declaration that has indices, and an empty text for any other. */
export function indexStops(context: TypingContext, node: AstNode, firstStop = 1): string {
  const names = [
    ...(ast.isRoleDeclaration(node) && node.size ? [indicesInScope(context)[0] ?? '1'] : []),
    ...((node as { indices?: ast.Index[] }).indices ?? []).map(({ name = '' }) => writeName(name)),
  ];
  return names.length === 0
    ? ''
    : `[${names.map((name, index) => `\${${firstStop + index}:${escapeSnippet(name)}}`).join(', ')}]`;
}

/** The indices that the blocks around the cursor and the statement so far have bound, innermost first, as written. */
export function indicesInScope({ blocks, head }: TypingContext): string[] {
  // The bounds of a range cannot use its own index.
  const isInRange = !head.some((token) => kindOf(token) === ':');
  const range = isInRange ? head.findLastIndex((token) => kindOf(token) === 'for') : -1;
  const names = [...blocks, range < 0 ? head : head.slice(0, range)].flatMap((tokens) => {
    let isDeclaring = false;
    return tokens.filter((token, index) => {
      const [previous, kind] = [kindOf(tokens[index - 1]), kindOf(token)];
      if (kind === '[' || kind === ']') isDeclaring = kind === '[' && declaresIndices(tokens, index);
      return kind === 'ID' && (isDeclaring || previous === 'for');
    });
  });
  return [...new Set(names.map(({ image }) => image).reverse())];
}

/** Whether the square bracket at a place in `head` names indices, rather than giving their values. */
export function declaresIndices(head: readonly Token[], bracket: number): boolean {
  return kindOf(head[0]) === 'local' || ['protocol', 'global', 'process'].includes(kindOf(head[bracket - 2]) ?? '');
}

/** The protocols that have sessions. */
export function usableProtocols(file: SourceFile): ast.ProtocolDeclaration[] {
  return visibleTopLevels(file)
    .filter(ast.isProtocolDeclaration)
    .filter(({ aux, name }) => !aux && name !== undefined);
}

/** What may stand where a type is expected: any type, or after `Protocol@` its roles and blocks. */
export function typesAt(context: TypingContext, file: SourceFile): Suggestion[] {
  const { head } = context;
  const targetsOf = (protocol: ast.ProtocolDeclaration): Named[] => [...protocol.roles, ...namedBlocksOf(protocol)];
  if (kindOf(head.at(-1)) === '@') {
    const name = nameOfWord(head.at(-2)?.image ?? '');
    return indexed(
      context,
      visibleTopLevels(file)
        .filter(ast.isProtocolDeclaration)
        .filter((protocol) => protocol.name === name)
        .flatMap(targetsOf),
    );
  }
  return [
    ...[...new Set(BASIC_TYPES.values())].map((label) => ({ label, kind: CompletionItemKind.Keyword })),
    ...declared(visibleTopLevels(file).filter(ast.isTypeDeclaration)),
    ...usableProtocols(file).flatMap((protocol) =>
      indexed(context, targetsOf(protocol), `${writeName(protocol.name)}@`),
    ),
  ];
}

/** The loops around the cursor, innermost first. */
export function enclosingLoops({ blocks }: TypingContext): Suggestion[] {
  const names = blocks.flatMap(([keyword, name]) => (kindOf(keyword) === 'rec' && name ? [name.image] : []));
  return [...new Set(names.reverse())].map((label) => ({
    label,
    kind: CompletionItemKind.Event,
    detail: `rec ${label}`,
  }));
}
