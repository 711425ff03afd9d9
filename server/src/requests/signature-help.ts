import { signatureHelpAt } from '@crashstop/ide';
import { aboutFile, type Handler } from './handler.js';

export const signatureHelp: Handler = ({ connection, documents }) => {
  connection.onSignatureHelp(
    aboutFile(documents, (file, { position }) => signatureHelpAt(file, file.textDocument.offsetAt(position))),
  );
  return { signatureHelpProvider: { triggerCharacters: ['(', ','] } };
};
