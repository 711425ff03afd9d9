import { occurrenceAt, rangeOfSpan, referencesTo } from '@crashstop/ide';
import { DocumentHighlightKind } from 'vscode-languageserver';
import { aboutFile, type Handler } from './handler.js';

export const documentHighlight: Handler = ({ connection, documents }) => {
  connection.onDocumentHighlight(
    aboutFile(documents, (file, { position }) => {
      const name = occurrenceAt(file, file.textDocument.offsetAt(position));
      return (
        name &&
        referencesTo(name)
          .filter((other) => other.file === file)
          .map((other) => ({
            range: rangeOfSpan(file, other),
            kind: other.declares ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
          }))
      );
    }),
  );
  return { documentHighlightProvider: true };
};
