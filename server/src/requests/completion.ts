import { completionsAt } from '@crashstop/ide';
import { listFor, type Handler } from './handler.js';

export const completion: Handler = ({ connection, documents, client }) => {
  const snippets = client.textDocument?.completion?.completionItem?.snippetSupport === true;
  connection.onCompletion(
    listFor(documents, ({ file }, { position, context: cause }) => {
      const workspace = (): string[] => documents.allFiles().map(({ textDocument }) => textDocument.uri);
      const trigger = cause?.triggerCharacter;
      return completionsAt(file, file.textDocument.offsetAt(position), { snippets, trigger, workspace });
    }),
  );
  return { completionProvider: { triggerCharacters: ['[', '@', ']', '.', ' ', '"'] } };
};
