import { definitionsOf, importLinks, occurrenceAt } from '@crashstop/ide';
import { rangeContains } from '@crashstop/language';
import { Range } from 'vscode-languageserver';
import { editorUri, locationOf } from '../edits.js';
import { aboutFile, type Handler } from './handler.js';

export const definition: Handler = ({ connection, documents }) => {
  connection.onDefinition(
    aboutFile(documents, (file, { position }) => {
      const link = importLinks(file).find(({ range }) => rangeContains(range, position));
      const name = occurrenceAt(file, file.textDocument.offsetAt(position));
      return link
        ? [{ uri: editorUri(documents, link.target), range: Range.create(0, 0, 0, 0) }]
        : name && definitionsOf(name).map((found) => locationOf(documents, found));
    }),
  );
  return { definitionProvider: true };
};
