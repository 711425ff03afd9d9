import { setImmediate } from 'node:timers/promises';
import type { SourceFile } from '@crashstop/language';
import { LSPErrorCodes, ResponseError, type CancellationToken } from 'vscode-languageserver';
import type { ServerContext } from './context.js';
import { signalOf } from './workers/pool.js';

/**
 * The URIs of the open documents, and of the files in the workspace folders. Of the latter, only those whose text has
 * one of `words`, if given. The disk is searched on another thread.
 */
export async function workspaceUris(
  { documents, workers }: ServerContext,
  token: CancellationToken,
  words?: readonly string[],
): Promise<string[]> {
  const onDisk = await workers.run('findFiles', { folders: documents.folders, words }, { signal: signalOf(token) });
  stopIfCancelled(token);
  return [...new Set([...documents.openUris(), ...(onDisk ?? [])])];
}

/** Those files as they are now. They are parsed one by one, so that other requests and a cancellation get their turn. */
export async function workspaceFiles(
  context: ServerContext,
  token: CancellationToken,
  words?: readonly string[],
): Promise<SourceFile[]> {
  const { documents } = context;
  const uris = await workspaceUris(context, token, words);
  documents.catchUpWithDisk();
  for (const uri of uris) {
    documents.fileOf(uri);
    await setImmediate();
    stopIfCancelled(token);
  }
  // All at once this time, as an edit may have come in between.
  return uris.flatMap((uri) => documents.fileOf(uri) ?? []);
}

function stopIfCancelled(token: CancellationToken): void {
  if (token.isCancellationRequested) throw new ResponseError(LSPErrorCodes.RequestCancelled, 'Cancelled.');
}
