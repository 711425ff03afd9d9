import { isDeepStrictEqual } from 'node:util';
import {
  DidChangeConfigurationNotification,
  DidChangeWatchedFilesNotification,
  ErrorCodes,
  ResponseError,
  TextDocumentSyncKind,
  type Connection,
  type ServerCapabilities,
} from 'vscode-languageserver';
import { CheckRunner } from './checks/runner.js';
import { Verdicts } from './checks/verdicts.js';
import type { ServerContext } from './context.js';
import { Documents } from './documents.js';
import type { ExtensionOptions } from './protocol.js';
import { Publisher } from './publisher.js';
import { HANDLERS } from './requests/index.js';
import { readSettings } from './settings.js';
import { WorkerPool, type SpawnWorker } from './workers/pool.js';

/** More than one each, so that a long job does not hold up a short one. */
const CHECK_THREADS = 3;
const REQUEST_THREADS = 3;

export function startServer(connection: Connection, spawnWorker: SpawnWorker): void {
  const documents = new Documents(connection);
  const verdicts = new Verdicts(documents, new CheckRunner(connection, new WorkerPool(spawnWorker, CHECK_THREADS)));
  const workers = new WorkerPool(spawnWorker, REQUEST_THREADS);
  const context: ServerContext = {
    connection,
    documents,
    verdicts,
    workers,
    client: {},
    isExtension: false,
    settings: readSettings(undefined),
  };
  let configured = Promise.resolve();
  const publisher = new Publisher(context, () => configured);

  /** Clients either send their settings, or expect to be asked. */
  const configure = async (sent?: unknown): Promise<void> => {
    const asked: unknown = context.client.workspace?.configuration
      ? await connection.workspace.getConfiguration('crashstop').catch(() => undefined)
      : undefined;
    const section = sent ?? asked;
    if (section !== undefined && section !== null) context.settings = readSettings(section);
    documents.setImportPath(context.settings.importPath);
  };

  let isInitialised = false;
  connection.onRequest((method) =>
    isInitialised
      ? new ResponseError(ErrorCodes.MethodNotFound, `The server does not answer ${method}.`)
      : new ResponseError(ErrorCodes.ServerNotInitialized, 'The first request must be `initialize`.'),
  );
  connection.onInitialize(({ capabilities, workspaceFolders, rootUri, initializationOptions }) => {
    context.client = capabilities;
    context.isExtension = (initializationOptions as ExtensionOptions | null | undefined)?.isExtension === true;
    isInitialised = true;
    context.settings = readSettings(initializationOptions);
    documents.folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    documents.setImportPath(context.settings.importPath);
    return { serverInfo: { name: 'crashstop' }, capabilities: startHandlers(context) };
  });
  connection.onInitialized(() => {
    configured = configure();
    subscribe(context);
  });
  connection.onDidChangeConfiguration(({ settings }) => {
    const before = context.settings;
    configured = configure((settings as { crashstop?: unknown } | null)?.crashstop);
    void configured.then(() => {
      if (!isDeepStrictEqual(before, context.settings))
        for (const uri of documents.openUris()) publisher.checkUnlessOff(uri);
    });
  });
  connection.listen();
}

function startHandlers(context: ServerContext): ServerCapabilities {
  const own: ServerCapabilities = {
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  };
  return HANDLERS.map((start) => start(context)).reduce(
    (all, more) => ({ ...all, ...more, workspace: { ...all.workspace, ...more.workspace } }),
    own,
  );
}

function subscribe(context: ServerContext): void {
  const { connection, documents } = context;
  const { workspace } = context.client;
  const ignore = (): void => undefined;
  if (workspace?.didChangeConfiguration?.dynamicRegistration)
    connection.client.register(DidChangeConfigurationNotification.type).catch(ignore);
  // Every file, since renaming or deleting a folder is reported for the folder alone.
  if (workspace?.didChangeWatchedFiles?.dynamicRegistration) {
    connection.client
      .register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: '**/*' }] })
      .catch(ignore);
  }
  if (!workspace?.workspaceFolders) return;
  connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
    documents.folders = [
      ...documents.folders.filter((folder) => !removed.some(({ uri }) => uri === folder)),
      ...added.map(({ uri }) => uri),
    ];
    documents.setImportPath(context.settings.importPath);
  });
}
