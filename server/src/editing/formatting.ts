import { formattingChanges, formattingChangesIn, HOUSE_INDENT, spanOfRange, textEditsOf } from '@crashstop/ide';
import type { FormattingOptions } from 'vscode-languageserver';
import type { Feature } from '../feature.js';
import { aboutFile } from './requests.js';

const WIDEST_INDENT = 32;

export const formatting: Feature = {
  capabilities: { documentFormattingProvider: true, documentRangeFormattingProvider: true },

  register({ connection, documents }) {
    connection.onDocumentFormatting(
      aboutFile(documents, (file, { options }) => textEditsOf(file, formattingChanges(file, indentOf(options)))),
    );
    connection.onDocumentRangeFormatting(
      aboutFile(documents, (file, { range, options }) =>
        textEditsOf(file, formattingChangesIn(file, spanOfRange(file, range), indentOf(options))),
      ),
    );
  },
};

function indentOf({ insertSpaces, tabSize }: FormattingOptions): string {
  if (!insertSpaces) return '\t';
  return tabSize >= 1 ? ' '.repeat(Math.min(tabSize, WIDEST_INDENT)) : HOUSE_INDENT;
}
