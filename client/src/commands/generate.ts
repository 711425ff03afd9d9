import { GENERATE_REQUEST, type GenerateResult } from '@crashstop/server/protocol';
import { Uri, ViewColumn, window } from 'vscode';
import { withoutLinks } from '../labels.js';
import type { Server } from '../server.js';

export async function generate(server: Server, document?: string | Uri): Promise<void> {
  const uri = (document ?? window.activeTextEditor?.document.uri)?.toString();
  const result = uri ? await server.request<GenerateResult>(GENERATE_REQUEST, { uri }) : null;
  if (!result) return;
  if ('refusal' in result) void window.showWarningMessage(withoutLinks(result.refusal));
  else await window.showTextDocument(Uri.parse(result.uri), { viewColumn: ViewColumn.Beside, preserveFocus: true });
}
