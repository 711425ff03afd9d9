import { searchSymbols } from '@crashstop/ide';
import { symbolKindFor } from '../symbol-kinds.js';
import { workspaceFiles } from '../workspace-files.js';
import type { Handler } from './handler.js';

export const workspaceSymbol: Handler = (context) => {
  const { connection, documents, client } = context;
  connection.onWorkspaceSymbol(async ({ query }, token) =>
    documents.asSpelt(
      searchSymbols(await workspaceFiles(context, token), query).map((symbol) => ({
        ...symbol,
        kind: symbolKindFor(client.workspace?.symbol?.symbolKind, symbol.kind),
      })),
    ),
  );
  return { workspaceSymbolProvider: true };
};
