import { CHECK_REQUEST } from '@crashstop/server/protocol';
import { window, type Uri } from 'vscode';
import type { Server } from '../server.js';

/** A lens names the document by a string, and the editor's title bar by a `Uri`. */
export async function check(server: Server, document?: string | Uri): Promise<void> {
  const uri = (document ?? window.activeTextEditor?.document.uri)?.toString();
  if (uri) await server.request(CHECK_REQUEST, { uri });
}
