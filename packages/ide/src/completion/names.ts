import { BASIC_TYPES, writeName } from '@crashstop/core';
import {
  ast,
  kindOf,
  namedBlocksOf,
  importsOf,
  scopeAt,
  topLevelsOf,
  visibleModules,
  type TopLevel,
  visibleTopLevels,
  type SourceFile,
  type Token,
} from '@crashstop/language';
import type { AstNode } from 'langium';
import { CompletionItemKind } from 'vscode-languageserver-types';
import { writeModule } from '../imports/modules.js';
import { dottedNameAt } from '../occurrences/modules.js';
import { docCommentOf, sourceOf } from '../text/source-text.js';
import type { TypingContext } from './context.js';
import { escapeSnippet, type Suggestion } from './suggestion.js';

type Named = AstNode & { readonly name?: string; readonly alias?: string };

const KINDS: ReadonlyMap<string, CompletionItemKind> = new Map<string, CompletionItemKind>([
  ['ProtocolDeclaration', CompletionItemKind.Interface],
  ['RoleDeclaration', CompletionItemKind.Class],
  ['Local', CompletionItemKind.Method],
  ['TypeDeclaration', CompletionItemKind.Struct],
  ['ProcessDeclaration', CompletionItemKind.Function],
  ['Constant', CompletionItemKind.Constant],
  ['GenericParameter', CompletionItemKind.TypeParameter],
]);

/** One suggestion for each name or alias; of two declarations with one name, the first counts. */
export function declared(nodes: readonly Named[], prefix = ''): Suggestion[] {
  return [...byName(nodes)].map(([name, node]) => suggestionFor(name, node, prefix));
}

/** The same, with tab stops for the indices that each needs, unless a bracket follows. A family needs one to name a member. */
export function indexed(context: TypingContext, nodes: readonly Named[], prefix = ''): Suggestion[] {
  return [...byName(nodes)].map(([name, node]) => {
    const [suggestion, stops] = [suggestionFor(name, node, prefix), indexStops(context, node)];
    return stops && kindOf(context.rest[0]) !== '['
      ? { ...suggestion, snippet: escapeSnippet(suggestion.label) + stops }
      : suggestion;
  });
}

function byName(nodes: readonly Named[]): Map<string, Named> {
  const named = new Map<string, Named>();
  for (const node of nodes)
    for (const name of [node.alias, node.name]) if (name !== undefined && !named.has(name)) named.set(name, node);
  return named;
}

function suggestionFor(name: string, node: Named, prefix: string): Suggestion {
  return {
    label: prefix + writeName(name),
    ...(writeName(name) !== name && { filterText: prefix + name }),
    kind: KINDS.get(node.$type) ?? CompletionItemKind.Reference,
    detail: sourceOf(node),
    documentation: docCommentOf(node),
  };
}

/** The top-level declarations that a file can name, in groups, each with what must be written before its names. */
export function topLevelGroups(file: SourceFile): [prefix: string, declarations: TopLevel[]][] {
  const aliased = new Set(importsOf(file).flatMap(([{ alias, module }]) => (alias === undefined ? [] : module)));
  const modules = [...visibleModules(file)].reverse().filter(([name, module]) => module !== file && !aliased.has(name));
  return [
    ['', visibleTopLevels(file)],
    ...modules.map(([name, module]): [string, TopLevel[]] => [`${writeModule(name)}.`, topLevelsOf(module)]),
  ];
}

/** The protocol whose name, which may be qualified, ends at a token of the file being typed. `file` may be a mended copy of that. */
export function protocolEndingAt(
  { file: typed }: TypingContext,
  last: Token | undefined,
  file: SourceFile,
): ast.ProtocolDeclaration | undefined {
  const name = last && dottedNameAt(typed, last.startOffset).name;
  const node = name && scopeAt(file.parseResult.value, 'protocol').getElement(name)?.node;
  return ast.isProtocolDeclaration(node) ? node : undefined;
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

/** Whether a declaration is a protocol that has sessions. */
export function isUsableProtocol(declaration: TopLevel): declaration is ast.ProtocolDeclaration {
  return ast.isProtocolDeclaration(declaration) && !declaration.aux && declaration.name !== undefined;
}

/** What may stand where a type is expected: any type, or after `Protocol@` its roles and blocks. */
export function typesAt(
  context: TypingContext,
  file: SourceFile,
  parameters: readonly ast.GenericParameter[] = [],
): Suggestion[] {
  const { head } = context;
  const targetsOf = (protocol: ast.ProtocolDeclaration): Named[] => [...protocol.roles, ...namedBlocksOf(protocol)];
  if (kindOf(head.at(-1)) === '@') {
    const protocol = protocolEndingAt(context, head.at(-2), file);
    return protocol ? indexed(context, targetsOf(protocol)) : [];
  }
  const isType = ({ kind }: ast.GenericParameter | ast.TypeDeclaration): boolean => kind !== 'sig';
  const groups = topLevelGroups(file);
  return [
    ...declared(parameters.filter(isType)),
    ...[...new Set(BASIC_TYPES.values())].map((label) => ({ label, kind: CompletionItemKind.Keyword })),
    ...groups.flatMap(([prefix, nodes]) => declared(nodes.filter(ast.isTypeDeclaration).filter(isType), prefix)),
    ...groups.flatMap(([prefix, nodes]) =>
      nodes
        .filter(isUsableProtocol)
        .flatMap((protocol) => indexed(context, targetsOf(protocol), `${prefix}${writeName(protocol.name)}@`)),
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
