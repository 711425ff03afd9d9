import { ProgressLocation, window, workspace } from 'vscode';
import {
  CodeActionKind,
  CodeActionRequest,
  Range,
  type CodeAction,
  type CodeActionParams,
} from 'vscode-languageclient';
import { withoutLinks } from '../labels.js';
import type { Server } from '../server.js';
import { afterRepair } from './decisions.js';

/** Asks the server directly, since VS Code's own command would hide why no repair was found. */
export async function fixAll(server: Server): Promise<void> {
  const document = window.activeTextEditor?.document;
  if (!document) return;
  const { uri, version, lineCount } = document;
  const params: CodeActionParams = {
    textDocument: { uri: uri.toString() },
    range: Range.create(0, 0, lineCount, 0),
    context: { diagnostics: [], only: [CodeActionKind.SourceFixAll] },
  };
  const [action] = await window.withProgress({ location: ProgressLocation.Window, title: 'Looking for repairs' }, () =>
    server.request<(CodeAction | undefined)[]>(CodeActionRequest.method, params),
  );
  const edit = await server.fromProtocol.asWorkspaceEdit(action?.edit);
  if (document.version !== version) {
    void window.showWarningMessage('The file changed during the search for repairs, so none was applied.');
  } else if (edit && (await workspace.applyEdit(edit))) {
    await afterRepair(server, action?.command?.arguments?.[0] ?? [], uri.toString());
  } else {
    const reason = action?.disabled?.reason ?? 'Found no missing crash branch to add in this file.';
    void window.showInformationMessage(withoutLinks(reason));
  }
}
