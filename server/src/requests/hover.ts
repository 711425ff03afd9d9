import { hoverAt } from '@crashstop/ide';
import { MarkupKind } from 'vscode-languageserver';
import { markdownToPlainText } from '../plain-text.js';
import type { Handler } from './handler.js';

export const hover: Handler = ({ connection, documents, verdicts, client }) => {
  const kind =
    client.textDocument?.hover?.contentFormat?.[0] === MarkupKind.Markdown ? MarkupKind.Markdown : MarkupKind.PlainText;
  connection.onHover(({ textDocument, position }) => {
    const analysis = documents.analysisOf(textDocument.uri);
    const found = analysis && hoverAt(analysis, position, verdicts.standings(analysis), verdicts.findings(analysis));
    if (!found) return null;
    const value = kind === MarkupKind.Markdown ? found.markdown : markdownToPlainText(found.markdown);
    return { contents: { kind, value }, range: found.range };
  });
  return { hoverProvider: true };
};
