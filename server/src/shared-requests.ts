import type { Analysis } from '@crashstop/language';
import {
  CodeActionKind,
  MarkupKind,
  type ServerCapabilities,
  type TextDocumentIdentifier,
} from 'vscode-languageserver';
import { asksFor, type Feature, type ServerContext } from './feature.js';

export const SHARED_CAPABILITIES: ServerCapabilities = {
  hoverProvider: true,
  codeLensProvider: { resolveProvider: false },
  completionProvider: { triggerCharacters: ['[', '@', ']', ' ', '"'] },
  codeActionProvider: {
    codeActionKinds: [CodeActionKind.QuickFix, CodeActionKind.Refactor, CodeActionKind.SourceFixAll],
  },
};

/** Answers hovers, lenses, completion and code actions with what every feature has to say. */
export function registerSharedRequests(context: ServerContext, features: readonly Feature[]): void {
  const { connection, documents } = context;
  const gather = <T>(
    { uri }: TextDocumentIdentifier,
    ask: (feature: Feature, analysis: Analysis) => T | readonly T[] | undefined,
  ): T[] => {
    const analysis = documents.analysisOf(uri);
    return analysis ? features.flatMap((feature) => ask(feature, analysis) ?? []) : [];
  };

  connection.onHover(({ textDocument, position }) => {
    const parts = gather(textDocument, (feature, analysis) => feature.hover?.(context, analysis, position));
    if (parts.length === 0) return null;
    return {
      contents: { kind: MarkupKind.Markdown, value: parts.map(({ markdown }) => markdown).join('\n\n---\n\n') },
      range: parts[0].range,
    };
  });
  connection.onCodeLens(({ textDocument }) =>
    gather(textDocument, (feature, analysis) => feature.lenses?.(context, analysis)),
  );
  connection.onCompletion(({ textDocument, position, context: cause }) => {
    // A space opens the list of labels after `c[Peer]`, and would be a nuisance anywhere else.
    const before = documents
      .openDocument(textDocument.uri)
      ?.getText({ start: { ...position, character: 0 }, end: position });
    if (cause?.triggerCharacter === ' ' && !before?.endsWith('] ')) return [];
    return gather(textDocument, (feature, analysis) => feature.completions?.(context, analysis, position));
  });
  connection.onCodeAction(async (params, token) => {
    const lists = gather(params.textDocument, (feature, analysis) =>
      Promise.resolve(feature.codeActions?.(context, analysis, params, token) ?? []),
    );
    return (await Promise.all(lists)).flat().filter(({ kind = '' }) => asksFor(params, kind));
  });
}
