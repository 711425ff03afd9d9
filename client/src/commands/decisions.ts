import { ViewColumn, window, workspace } from 'vscode';
import { withoutLinks } from '../labels.js';

/** A notification runs its lines together, so it has room for only a few. */
const MOST_IN_NOTIFICATION = 3;

/** Says what a repair decided. */
export function showDecisions(decisions: readonly string[]): void {
  if (decisions.length === 0) return;
  const more = decisions.length - MOST_IN_NOTIFICATION;
  const message = withoutLinks(decisions.slice(0, MOST_IN_NOTIFICATION).join(' '));
  // With a button, VS Code shows the whole message and not only its first line.
  const list = more > 0 ? `Show ${more} more` : 'Show as a list';
  void window.showInformationMessage(message, list).then(async (picked) => {
    if (!picked) return;
    const document = await workspace.openTextDocument({ language: 'plaintext', content: `${decisions.join('\n')}\n` });
    await window.showTextDocument(document, ViewColumn.Beside);
  });
}
