import { formattingChanges, formattingChangesIn, HOUSE_INDENT, spanOfRange, textEditsOf } from '@crashstop/ide';
import type { FormattingOptions } from 'vscode-languageserver';
import { aboutFile, type Handler } from './handler.js';

const WIDEST_INDENT = 32;

export const formatting: Handler = ({ connection, documents }) => {
  connection.onDocumentFormatting(
    aboutFile(documents, (file, { options }) => textEditsOf(file, formattingChanges(file, indentOf(options)))),
  );
  connection.onDocumentRangeFormatting(
    aboutFile(documents, (file, { range, options }) =>
      textEditsOf(file, formattingChangesIn(file, spanOfRange(file, range), indentOf(options))),
    ),
  );
  return { documentFormattingProvider: true, documentRangeFormattingProvider: true };
};

function indentOf({ insertSpaces, tabSize }: FormattingOptions): string {
  if (!insertSpaces) return '\t';
  return tabSize >= 1 ? ' '.repeat(Math.min(tabSize, WIDEST_INDENT)) : HOUSE_INDENT;
}
