import { completionsAt, signatureHelpAt } from '@crashstop/ide';
import type { Feature } from '../feature.js';
import { aboutFile } from './requests.js';

/** Completion of keywords, snippets and names, and signature help. */
export const typingAids: Feature = {
  capabilities: { signatureHelpProvider: { triggerCharacters: ['(', ','] } },

  register({ connection, documents }) {
    connection.onSignatureHelp(
      aboutFile(documents, (file, { position }) => signatureHelpAt(file, file.textDocument.offsetAt(position))),
    );
  },

  completions({ client, documents }, { file }, position) {
    return completionsAt(file, file.textDocument.offsetAt(position), {
      snippets: client.textDocument?.completion?.completionItem?.snippetSupport === true,
      workspace: () => documents.allFiles().map(({ textDocument }) => textDocument.uri),
    });
  },
};
