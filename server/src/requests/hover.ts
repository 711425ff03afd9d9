import { failureHover, hoverAt, verdictHover } from '@crashstop/ide';
import { MarkupKind } from 'vscode-languageserver';
import { markdownToPlainText } from '../plain-text.js';
import type { Handler } from './handler.js';

export const hover: Handler = ({ connection, documents, verdicts, client, isExtension }) => {
  const takesMarkdown = client.textDocument?.hover?.contentFormat?.[0] === MarkupKind.Markdown;
  connection.onHover(({ textDocument, position }) => {
    const analysis = documents.analysisOf(textDocument.uri);
    if (!analysis) return null;
    const standings = verdicts.standings(analysis);
    const failures = failureHover(verdicts.findings(analysis), position, isExtension);
    // VS Code's link to the quick fixes comes last, and anything more would push it out of sight.
    const words = isExtension && failures.length > 0 ? [] : hoverAt(analysis, position, standings);
    const parts = [...failures, ...verdictHover(analysis, standings, position), ...words];
    if (parts.length === 0) return null;
    const markdown = parts.map((part) => part.markdown).join('\n\n---\n\n');
    const contents = takesMarkdown
      ? { kind: MarkupKind.Markdown, value: markdown }
      : { kind: MarkupKind.PlainText, value: markdownToPlainText(markdown) };
    return { contents, range: parts[0].range };
  });
  return { hoverProvider: true };
};
