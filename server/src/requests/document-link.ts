import { importLinks } from '@crashstop/ide';
import { aboutFile, type Handler } from './handler.js';

export const documentLink: Handler = ({ connection, documents }) => {
  connection.onDocumentLinks(aboutFile(documents, importLinks));
  return { documentLinkProvider: { resolveProvider: false } };
};
