import { definitionsOf, importLinks, occurrenceAt } from '@crashstop/ide';
import { rangeContains } from '@crashstop/language';
import { Range } from 'vscode-languageserver';
import { locationOf } from '../edits.js';
import { aboutFile, type Handler } from './handler.js';

export const definition: Handler = ({ connection, documents }) => {
  connection.onDefinition(
    aboutFile(documents, (file, { position }) => {
      const link = importLinks(file).find(({ range }) => rangeContains(range, position));
      const name = occurrenceAt(file, file.textDocument.offsetAt(position));
      return link
        ? [{ uri: link.target, range: Range.create(0, 0, 0, 0) }]
        : name && definitionsOf(name).map(locationOf);
    }),
  );
  return { definitionProvider: true };
};
