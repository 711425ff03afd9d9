import { SymbolKind } from 'vscode-languageserver';

/** A client that lists no kinds knows only those of the protocol's first version. */
export function symbolKindFor(declared: { valueSet?: SymbolKind[] } | undefined, kind: SymbolKind): SymbolKind {
  if (declared?.valueSet || kind <= SymbolKind.Array) return kind;
  return kind === SymbolKind.Struct ? SymbolKind.Class : SymbolKind.Variable;
}
