import { completionsAt, processCompletions } from '@crashstop/ide';
import { listFor, type Handler } from './handler.js';

export const completion: Handler = ({ connection, documents, client }) => {
  const snippets = client.textDocument?.completion?.completionItem?.snippetSupport === true;
  connection.onCompletion(
    listFor(documents, ({ file }, { position, context: cause }) => {
      // A space opens the list of labels after `c[Peer]`, and would be a nuisance anywhere else.
      const before = file.textDocument.getText({ start: { ...position, character: 0 }, end: position });
      if (cause?.triggerCharacter === ' ' && !before.endsWith('] ')) return [];
      const workspace = (): string[] => documents.allFiles().map(({ textDocument }) => textDocument.uri);
      return [
        ...completionsAt(file, file.textDocument.offsetAt(position), { snippets, workspace }),
        ...processCompletions(file, position, snippets),
      ];
    }),
  );
  return { completionProvider: { triggerCharacters: ['[', '@', ']', ' ', '"'] } };
};
