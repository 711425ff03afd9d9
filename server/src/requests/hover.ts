import { hoverAt } from '@crashstop/ide';
import { MarkupKind } from 'vscode-languageserver';
import type { Handler } from './handler.js';

export const hover: Handler = ({ connection, documents, verdicts }) => {
  connection.onHover(({ textDocument, position }) => {
    const analysis = documents.analysisOf(textDocument.uri);
    const found = analysis && hoverAt(analysis, position, verdicts.standings(analysis), verdicts.findings(analysis));
    return found ? { contents: { kind: MarkupKind.Markdown, value: found.markdown }, range: found.range } : null;
  });
  return { hoverProvider: true };
};
