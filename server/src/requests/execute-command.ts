import { Command, ErrorCodes, LSPErrorCodes, ResponseError, type WorkspaceEdit } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { ServerContext } from '../context.js';
import { CHECK_COMMAND } from '../protocol.js';
import type { Handler } from './handler.js';

const APPLY_EDIT_COMMAND = 'crashstop.applyEdit';

interface PendingEdit {
  readonly uri: string;
  /** Of the document that the edit was made for. */
  readonly version: number;
  readonly edit: WorkspaceEdit;
}

/** A code action for a client that takes only commands. */
export function editCommand(title: string, { uri, version }: TextDocument, edit: WorkspaceEdit): Command {
  return Command.create(title, APPLY_EDIT_COMMAND, { uri, version, edit } satisfies PendingEdit);
}

/** What the extension does by itself, for other editors. */
export const executeCommand: Handler = (context) => {
  if (context.isExtension) return {};
  context.connection.onExecuteCommand(async ({ command, arguments: [argument] = [] }) => {
    if (command === CHECK_COMMAND && typeof argument === 'string')
      await context.verdicts.check(argument, context.settings);
    else if (command === APPLY_EDIT_COMMAND && argument?.edit) await applyEdit(context, argument as PendingEdit);
    else throw new ResponseError(ErrorCodes.InvalidParams, `The server cannot run ${command} with these arguments.`);
    return null;
  });
  return { executeCommandProvider: { commands: [CHECK_COMMAND, APPLY_EDIT_COMMAND] } };
};

async function applyEdit(
  { connection, documents, client }: ServerContext,
  { uri, version, edit }: PendingEdit,
): Promise<void> {
  if (!client.workspace?.applyEdit)
    throw new ResponseError(LSPErrorCodes.RequestFailed, 'This editor does not let a language server edit files.');
  if (documents.openDocument(uri)?.version !== version)
    throw new ResponseError(LSPErrorCodes.ContentModified, 'The file has changed since this fix was offered.');
  await connection.workspace.applyEdit(edit);
}
