import { receivedTypeHints } from '@crashstop/ide';
import { listFor, type Handler } from './handler.js';

export const inlayHint: Handler = ({ connection, documents }) => {
  connection.languages.inlayHint.on(
    listFor(documents, ({ processes }, { range }) => receivedTypeHints(processes, range)),
  );
  return { inlayHintProvider: true };
};
