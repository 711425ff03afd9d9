import { outlineOf } from '@crashstop/ide';
import type { DocumentSymbol, SymbolInformation } from 'vscode-languageserver';
import { symbolKindFor } from '../symbol-kinds.js';
import { aboutFile, type Handler } from './handler.js';

export const documentSymbol: Handler = ({ connection, documents, client }) => {
  const { hierarchicalDocumentSymbolSupport, symbolKind } = client.textDocument?.documentSymbol ?? {};
  const withKnownKinds = (symbol: DocumentSymbol): DocumentSymbol => ({
    ...symbol,
    kind: symbolKindFor(symbolKind, symbol.kind),
    children: symbol.children?.map(withKnownKinds),
  });
  connection.onDocumentSymbol(
    aboutFile(documents, (file) => {
      const outline = outlineOf(file).map(withKnownKinds);
      return hierarchicalDocumentSymbolSupport ? outline : flatten(outline, file.textDocument.uri);
    }),
  );
  return { documentSymbolProvider: true };
};

function flatten(symbols: readonly DocumentSymbol[], uri: string, containerName?: string): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, location: { uri, range }, containerName },
    ...flatten(children, uri, name),
  ]);
}
