import { rangeOfSpan, rename, renameTarget } from '@crashstop/ide';
import { LSPErrorCodes, ResponseError } from 'vscode-languageserver';
import { workspaceEdit } from '../edits.js';
import { aboutFile, acrossFiles, type Handler } from './handler.js';

export const renameSymbol: Handler = (context) => {
  const { connection, documents, client } = context;
  connection.onPrepareRename(
    aboutFile(documents, (file, { position }) => {
      const name = unlessRefused(renameTarget(file, file.textDocument.offsetAt(position)));
      return { range: rangeOfSpan(file, name), placeholder: name.name };
    }),
  );
  connection.onRenameRequest(
    acrossFiles(context, (file, { position, newName }, workspace) => {
      const name = unlessRefused(renameTarget(file, file.textDocument.offsetAt(position)));
      return workspaceEdit(unlessRefused(rename(name, newName, workspace)));
    }),
  );
  return { renameProvider: client.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true };
};

function unlessRefused<T extends object>(result: T | { readonly refusal: string }): T {
  if ('refusal' in result) throw new ResponseError(LSPErrorCodes.RequestFailed, result.refusal);
  return result;
}
