import { signatureHelpAt } from '@crashstop/ide';
import type { SignatureInformation } from 'vscode-languageserver';
import { aboutFile, type Handler } from './handler.js';

export const signatureHelp: Handler = ({ connection, documents, client }) => {
  const { labelOffsetSupport } = client.textDocument?.signatureHelp?.signatureInformation?.parameterInformation ?? {};
  connection.onSignatureHelp(
    aboutFile(documents, (file, { position }) => {
      const help = signatureHelpAt(file, file.textDocument.offsetAt(position));
      return help && !labelOffsetSupport ? { ...help, signatures: help.signatures.map(withoutOffsets) } : help;
    }),
  );
  return { signatureHelpProvider: { triggerCharacters: ['(', ',', '[', '<'] } };
};

function withoutOffsets(signature: SignatureInformation): SignatureInformation {
  const parameters = signature.parameters?.map(({ label, documentation }) => ({
    label: typeof label === 'string' ? label : signature.label.slice(...label),
    documentation,
  }));
  return { ...signature, parameters };
}
