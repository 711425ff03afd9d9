import {
  ASSUMPTIONS_REQUEST,
  type AssumptionChoice,
  type AssumptionsResult,
  type ProtocolParams,
} from '@crashstop/server/protocol';
import { ProgressLocation, QuickPickItemKind, Uri, window, workspace, type QuickPickItem } from 'vscode';
import { withoutIcons } from '../labels.js';
import type { Server } from '../server.js';

export async function showAssumptions(server: Server, params: ProtocolParams): Promise<void> {
  const document = await workspace.openTextDocument(Uri.parse(params.uri));
  const { version } = document;
  const result = await window.withProgress(
    { location: ProgressLocation.Notification, title: 'Trying failure assumptions', cancellable: true },
    (_, token) =>
      server.request<AssumptionsResult>(ASSUMPTIONS_REQUEST, params, token).catch((error: unknown) => {
        if (token.isCancellationRequested) return null;
        throw error;
      }),
  );
  if (!result) return;

  const items = result.choices.flatMap((choice, index): (QuickPickItem & { choice?: AssumptionChoice })[] => [
    ...(choice.group === result.choices[index - 1]?.group
      ? []
      : [{ label: choice.group, kind: QuickPickItemKind.Separator }]),
    { label: withoutIcons(choice.label), detail: withoutIcons(choice.description), choice },
  ]);
  const picked = await window.showQuickPick(items, {
    title: `What ${params.protocol} needs to keep its properties`,
    placeHolder: 'Pick an answer to write it into the protocol',
  });
  if (!picked?.choice?.edit) return;
  const edit = await server.fromProtocol.asWorkspaceEdit(picked.choice.edit);
  if (document.version === version) await workspace.applyEdit(edit);
  else void window.showWarningMessage('The file has changed since this answer was found, so it was not applied.');
}
