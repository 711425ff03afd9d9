import { outlineOf } from '@crashstop/ide';
import { aboutFile, type Handler } from './handler.js';

export const documentSymbol: Handler = ({ connection, documents }) => {
  connection.onDocumentSymbol(aboutFile(documents, outlineOf));
  return { documentSymbolProvider: true };
};
