import { searchSymbols } from '@crashstop/ide';
import type { Handler } from './handler.js';

export const workspaceSymbol: Handler = ({ connection, documents }) => {
  connection.onWorkspaceSymbol(({ query }) => searchSymbols(documents.allFiles(), query));
  return { workspaceSymbolProvider: true };
};
