import { ast, isGlobal, locate, memoised, type SourceFile } from '@crashstop/language';
import { AstUtils, type AstNode } from 'langium';
import { SymbolKind, type DocumentSymbol, type SymbolInformation } from 'vscode-languageserver-types';
import { sourceOf } from '../text/source-text.js';

const MOST_WORKSPACE_SYMBOLS = 1000;

interface Heading {
  /** The property that holds the name. */
  readonly property: string;
  readonly name: string | undefined;
  readonly kind: SymbolKind;
  readonly detail?: string;
}

/** The declarations of a file, with their roles, rules, blocks and loops inside them. */
export const outlineOf = memoised((file: SourceFile): DocumentSymbol[] => {
  const outline: DocumentSymbol[] = [];
  const lists = new Map<AstNode | undefined, DocumentSymbol[]>();
  for (const node of AstUtils.streamAst(file.parseResult.value)) {
    const siblings = lists.get(node.$container) ?? outline;
    const heading = headingOf(node);
    if (heading?.name === undefined) {
      lists.set(node, siblings);
      continue;
    }
    const { property, name, kind, detail } = heading;
    const children: DocumentSymbol[] = [];
    // Editors refuse a blank name.
    const shown = name.trim() === '' ? `\`${name}\`` : name;
    siblings.push({
      name: shown,
      kind,
      detail,
      range: locate(node).range,
      selectionRange: locate({ node, property }).range,
      children,
    });
    lists.set(node, children);
  }
  return outline;
});

/** The declarations, roles, rules and named blocks whose names hold the letters of `query` in order; the closest first. */
export function searchSymbols(files: readonly SourceFile[], query: string): SymbolInformation[] {
  const wanted = query.trim().normalize('NFC').toLowerCase();
  const found = files.flatMap((file) => {
    const entry = (
      { name, kind, selectionRange: range }: DocumentSymbol,
      containerName?: string,
    ): SymbolInformation => ({
      name,
      kind,
      containerName,
      location: { uri: file.textDocument.uri, range },
    });
    const isSought = ({ kind }: DocumentSymbol): boolean =>
      kind === SymbolKind.Class || kind === SymbolKind.Method || kind === SymbolKind.Property;
    return outlineOf(file).flatMap((top) => [
      entry(top),
      ...(top.children ?? []).filter(isSought).map((child) => entry(child, top.name)),
    ]);
  });
  const rank = ({ name }: SymbolInformation): number =>
    name.toLowerCase() === wanted ? 0 : name.toLowerCase().includes(wanted) ? 1 : 2;
  return found
    .filter(({ name }) => holdsInOrder(name.toLowerCase(), wanted))
    .sort((a, b) => rank(a) - rank(b))
    .slice(0, MOST_WORKSPACE_SYMBOLS);
}

function holdsInOrder(name: string, letters: string): boolean {
  let position = 0;
  return [...letters].every((letter) => (position = name.indexOf(letter, position) + 1) > 0);
}

function headingOf(node: AstNode): Heading | undefined {
  const named = (kind: SymbolKind, detail?: string): Heading => ({
    property: 'name',
    name: (node as { name?: string }).name,
    kind,
    detail,
  });
  if (ast.isProtocolDeclaration(node))
    return named(SymbolKind.Interface, node.aux ? 'aux protocol' : isGlobal(node) ? 'global protocol' : 'protocol');
  if (ast.isRoleDeclaration(node))
    return named(
      SymbolKind.Class,
      `${node.reliable ? 'reliable ' : ''}role${node.size ? `[${sourceOf(node.size)}]` : ''}`,
    );
  if (ast.isConstant(node)) return named(SymbolKind.Constant, node.value && `= ${sourceOf(node.value)}`);
  if (ast.isRule(node))
    return named(SymbolKind.Property, sourceOf(node).replace(/^rule (?:`[^`]*`|[^\s:]*)\s*:?\s*|;$/g, ''));
  if (ast.isEntry(node))
    return named(SymbolKind.Class, `${node.unreliable ? 'role' : 'reliable role'} of ${node.session}`);
  if (ast.isTypeDeclaration(node)) return named(SymbolKind.Struct, 'type');
  if (ast.isProcessDeclaration(node))
    return named(SymbolKind.Function, `${indicesOf(node)}(${node.parameters.map(sourceOf).join(', ')})`);
  if (ast.isLoop(node) || ast.isRecursion(node)) return named(SymbolKind.Event, 'loop');
  if (!ast.isLocal(node)) return undefined;
  const role = node.role?.$refText;
  return node.name === undefined
    ? { property: 'role', name: role, kind: SymbolKind.Namespace, detail: 'local' }
    : named(SymbolKind.Method, `${indicesOf(node)} at ${role ?? ''}`.trimStart());
}

function indicesOf({ indices }: ast.Local | ast.ProcessDeclaration): string {
  return indices.length === 0 ? '' : `[${indices.map(sourceOf).join(', ')}]`;
}
