import { pathOfUri } from '@crashstop/language/node';
import {
  Command,
  ErrorCodes,
  LSPErrorCodes,
  ResponseError,
  MessageType,
  ShowMessageNotification,
  type CodeAction,
  type ExecuteCommandParams,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { ServerContext } from '../context.js';
import { CHECK_COMMAND, GENERATE_COMMAND, SHOW_DECISIONS_COMMAND } from '../protocol.js';
import { generateBeside } from './generate.js';
import type { Handler } from './handler.js';

const APPLY_EDIT_COMMAND = 'crashstop.applyEdit';

interface PendingEdit {
  readonly uri: string;
  /** Of the document that the edit was made for. */
  readonly version: number;
  readonly edit?: WorkspaceEdit;
  readonly after?: Command;
}

/** A code action for a client that takes only commands. */
export function editCommand({ title, edit, command }: CodeAction, { uri, version }: TextDocument): Command {
  if (command && !edit) return command;
  return Command.create(title, APPLY_EDIT_COMMAND, { uri, version, edit, after: command } satisfies PendingEdit);
}

/** What the extension does by itself, for other editors. */
export const executeCommand: Handler = (context) => {
  if (context.isExtension) return {};
  context.connection.onExecuteCommand(async (params) => {
    await execute(context, params);
    return null;
  });
  return {
    executeCommandProvider: { commands: [CHECK_COMMAND, APPLY_EDIT_COMMAND, GENERATE_COMMAND, SHOW_DECISIONS_COMMAND] },
  };
};

async function execute(
  context: ServerContext,
  { command, arguments: [argument, repaired] = [] }: ExecuteCommandParams,
): Promise<void> {
  if (command === CHECK_COMMAND && typeof argument === 'string')
    return context.verdicts.check(argument, context.settings);
  if (command === APPLY_EDIT_COMMAND && argument?.edit) return applyEdit(context, argument as PendingEdit);
  const say = (message: string): Promise<void> =>
    context.connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Info, message });
  if (command === SHOW_DECISIONS_COMMAND && Array.isArray(argument)) {
    if (argument.length > 0) await say(argument.join('\n'));
    return typeof repaired === 'string' ? context.verdicts.check(repaired, context.settings) : undefined;
  }
  if (command === GENERATE_COMMAND && typeof argument === 'string') {
    const result = await generateBeside(context, argument);
    return result ? say('refusal' in result ? result.refusal : `Wrote ${pathOfUri(result.uri)}.`) : undefined;
  }
  throw new ResponseError(ErrorCodes.InvalidParams, `The server cannot run ${command} with these arguments.`);
}

async function applyEdit(context: ServerContext, { uri, version, edit = {}, after }: PendingEdit): Promise<void> {
  const { connection, documents, client } = context;
  if (!client.workspace?.applyEdit)
    throw new ResponseError(LSPErrorCodes.RequestFailed, 'This editor does not let a language server edit files.');
  if (documents.openDocument(uri)?.version !== version)
    throw new ResponseError(LSPErrorCodes.ContentModified, 'The file has changed since this fix was offered.');
  const { applied } = await connection.workspace.applyEdit(edit);
  if (applied && after) await execute(context, after);
}
