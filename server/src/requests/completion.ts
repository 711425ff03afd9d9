import { completionsAt } from '@crashstop/ide';
import { CompletionItemKind, type CompletionClientCapabilities, type CompletionItem } from 'vscode-languageserver';
import { workspaceUris } from '../workspace-files.js';
import type { Handler } from './handler.js';

export const completion: Handler = (context) => {
  const { connection, documents, client } = context;
  const declared = client.textDocument?.completion ?? {};
  const snippets = declared.completionItem?.snippetSupport === true;
  connection.onCompletion(async ({ textDocument, position, context: cause }, token) => {
    const file = documents.fileOf(textDocument.uri);
    if (!file) return [];
    const complete = (workspace: () => string[]): CompletionItem[] =>
      completionsAt(file, file.textDocument.offsetAt(position), {
        snippets,
        trigger: cause?.triggerCharacter,
        workspace,
      });
    // Only an import's path needs the workspace, so that is searched once it has been asked for.
    let needsWorkspace = false;
    let items = complete(() => ((needsWorkspace = true), []));
    if (needsWorkspace) {
      const uris = await workspaceUris(context, token);
      items = complete(() => uris);
    }
    return items.map((item) => asDeclared(declared, item));
  });
  return { completionProvider: { triggerCharacters: ['[', '@', ']', '.', ' ', '"'] } };
};

function asDeclared(
  { completionItem, completionItemKind }: CompletionClientCapabilities,
  { labelDetails, detail, kind = CompletionItemKind.Text, ...item }: CompletionItem,
): CompletionItem {
  const details = [labelDetails?.detail, labelDetails?.description, detail].filter(Boolean).join(' ') || undefined;
  return {
    ...item,
    // A client that lists no kinds knows only those of the protocol's first version.
    kind: completionItemKind?.valueSet || kind <= CompletionItemKind.Reference ? kind : CompletionItemKind.Value,
    ...(completionItem?.labelDetailsSupport ? { labelDetails, detail } : { detail: details }),
  };
}
