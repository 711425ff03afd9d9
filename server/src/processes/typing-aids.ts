import { processCompletions, receivedTypeHints } from '@crashstop/ide';
import type { Feature } from '../feature.js';

/** Completion that follows the types, and hints with the types of received values. */
export const processTypingAids: Feature = {
  capabilities: { inlayHintProvider: true },
  register({ connection, documents }) {
    connection.languages.inlayHint.on(({ textDocument, range }) => {
      const analysis = documents.analysisOf(textDocument.uri);
      return analysis ? receivedTypeHints(analysis.processes, range) : [];
    });
  },
  completions({ client }, { file }, position) {
    return processCompletions(file, position, client.textDocument?.completion?.completionItem?.snippetSupport === true);
  },
};
