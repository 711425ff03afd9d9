import { Uri, ViewColumn, window, workspace, type Disposable } from 'vscode';
import { withoutLinks } from '../labels.js';
import type { Server } from '../server.js';
import { check } from './check.js';

const SCHEME = 'crashstop-decisions';
/** A notification runs its lines together, so it has room for only a few. */
const MOST_IN_NOTIFICATION = 3;

/** Lists of decisions, as read-only documents. They are Markdown, which VS Code wraps. */
export function registerDecisionLists(): Disposable {
  return workspace.registerTextDocumentContentProvider(SCHEME, { provideTextDocumentContent: ({ query }) => query });
}

/** Says what a repair decided, and checks the new text, or the mended error would stay until the next save. */
export async function afterRepair(server: Server, decisions: readonly string[], document: string): Promise<void> {
  if (decisions.length > 0) void showDecisions(decisions);
  await check(server, document);
}

async function showDecisions(decisions: readonly string[]): Promise<void> {
  const message = withoutLinks(decisions.slice(0, MOST_IN_NOTIFICATION).join(' '));
  // With a button, VS Code shows the whole message and not only its first line.
  const list = decisions.length > MOST_IN_NOTIFICATION ? `Show all ${decisions.length}` : 'Show as a list';
  if (!(await window.showInformationMessage(message, list))) return;
  const query = decisions.map((decision) => `- ${decision}\n`).join('');
  const uri = Uri.from({ scheme: SCHEME, path: '/What the repair decided.md', query });
  await window.showTextDocument(uri, { viewColumn: ViewColumn.Beside, preview: true });
}
