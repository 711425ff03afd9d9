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
import type { Suggestion } from './suggestion.js';

type Named = AstNode & { readonly name?: string };

const KINDS: ReadonlyMap<string, CompletionItemKind> = new Map<string, CompletionItemKind>([
  ['ProtocolDeclaration', CompletionItemKind.Interface],
  ['RoleDeclaration', CompletionItemKind.Class],
  ['Local', CompletionItemKind.Method],
  ['TypeDeclaration', CompletionItemKind.Struct],
  ['ProcessDeclaration', CompletionItemKind.Function],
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

/** The protocols that have sessions. */
export function usableProtocols(file: SourceFile): ast.ProtocolDeclaration[] {
  return visibleTopLevels(file)
    .filter(ast.isProtocolDeclaration)
    .filter(({ aux, name }) => !aux && name !== undefined);
}

/** What may follow `head` where a type is expected: any type, or after `Protocol@` its roles and blocks. */
export function typesAfter(head: readonly Token[], file: SourceFile): Suggestion[] {
  const targetsOf = (protocol: ast.ProtocolDeclaration): Named[] => [...protocol.roles, ...namedBlocksOf(protocol)];
  if (kindOf(head.at(-1)) === '@') {
    const name = nameOfWord(head.at(-2)?.image ?? '');
    return declared(
      visibleTopLevels(file)
        .filter(ast.isProtocolDeclaration)
        .filter((protocol) => protocol.name === name)
        .flatMap(targetsOf),
    );
  }
  return [
    ...[...new Set(BASIC_TYPES.values())].map((label) => ({ label, kind: CompletionItemKind.Keyword })),
    ...declared(visibleTopLevels(file).filter(ast.isTypeDeclaration)),
    ...usableProtocols(file).flatMap((protocol) => declared(targetsOf(protocol), `${writeName(protocol.name)}@`)),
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
