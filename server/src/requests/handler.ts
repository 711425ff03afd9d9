import type { Analysis, SourceFile } from '@crashstop/language';
import {
  LSPErrorCodes,
  ResponseError,
  type CancellationToken,
  type CodeActionParams,
  type ServerCapabilities,
  type TextDocumentIdentifier,
} from 'vscode-languageserver';
import type { ServerContext } from '../context.js';
import type { Documents } from '../documents.js';
import { workspaceFiles } from '../workspace-files.js';

/** Starts to answer a request, once the client is known, and gives what the server declares for it. */
export type Handler = (context: ServerContext) => ServerCapabilities;

/** A handler for a request about one file. If there is no such file, the answer is `null`. */
export function aboutFile<P extends { textDocument: TextDocumentIdentifier }, R>(
  documents: Documents,
  answer: (file: SourceFile, params: P) => R | undefined,
): (params: P) => R | null {
  return (params) => {
    const file = documents.fileOf(params.textDocument.uri);
    return documents.asSpelt(file && answer(file, params)) ?? null;
  };
}

/** A handler that answers with a list from a file's analysis. If there is no such file, the list is empty. */
export function listFor<P extends { textDocument: TextDocumentIdentifier }, R>(
  documents: Documents,
  answer: (analysis: Analysis, params: P) => R[],
): (params: P) => R[] {
  return (params) => {
    const analysis = documents.analysisOf(params.textDocument.uri);
    return analysis ? documents.asSpelt(answer(analysis, params)) : [];
  };
}

/** A handler whose answer takes time, and is of no use if its file is edited meanwhile. */
export function unlessEdited<P extends { textDocument: TextDocumentIdentifier }, R>(
  documents: Documents,
  answer: (params: P, token: CancellationToken) => Promise<R>,
): (params: P, token: CancellationToken) => Promise<R> {
  return async (params, token) => {
    const version = (): number | undefined => documents.openDocument(params.textDocument.uri)?.version;
    const asked = version();
    const result = await answer(params, token);
    if (version() !== asked) throw new ResponseError(LSPErrorCodes.ContentModified, 'The file has changed.');
    return result;
  };
}

/** Reads the workspace before the file, since a change that it finds on disk can give the file new imports. */
export function acrossFiles<P extends { textDocument: TextDocumentIdentifier }, R>(
  context: ServerContext,
  answer: (file: SourceFile, params: P, workspace: readonly SourceFile[]) => R | undefined,
): (params: P, token: CancellationToken) => Promise<R | null> {
  return unlessEdited(context.documents, async (params: P, token) => {
    const workspace = await workspaceFiles(context, token);
    return aboutFile(context.documents, (file) => answer(file, params, workspace))(params);
  });
}

/** Whether a request for code actions wants those of a kind. */
export function asksFor({ context: { only } }: CodeActionParams, kind: string): boolean {
  return only?.some((wanted) => `${kind}.`.startsWith(`${wanted}.`)) ?? true;
}
