import { spawn, type ChildProcess } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { notationOfPath } from '@crashstop/language';
import { uriOfPath } from '@crashstop/language/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
  type ClientCapabilities,
  type CodeAction,
  type CodeLens,
  type Diagnostic,
  type Hover,
  type InitializeParams,
  type InitializeResult,
  type MarkupContent,
  type MessageConnection,
  type Position,
  type PublishDiagnosticsParams,
  type Range,
  type ServerCapabilities,
  type WorkspaceEdit,
} from 'vscode-languageserver/node.js';
import { UPDATED_NOTIFICATION, type UpdatedParams } from '../../src/protocol.js';

export const BUNDLE = fileURLToPath(new URL('../../../dist/crashstop.cjs', import.meta.url));

/** Marks the cursor in a fixture. */
export const CURSOR = '$0';

const CAPABILITIES: ClientCapabilities = {
  window: { workDoneProgress: true },
  workspace: {
    configuration: true,
    codeLens: { refreshSupport: true },
    workspaceEdit: { documentChanges: true },
    symbol: { symbolKind: { valueSet: [] } },
    fileOperations: { willRename: true },
  },
  textDocument: {
    codeAction: {
      codeActionLiteralSupport: { codeActionKind: { valueSet: [] } },
      isPreferredSupport: true,
      disabledSupport: true,
    },
    completion: {
      completionItem: { snippetSupport: true, labelDetailsSupport: true },
      completionItemKind: { valueSet: [] },
    },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true, symbolKind: { valueSet: [] } },
    hover: { contentFormat: ['markdown'] },
    publishDiagnostics: { relatedInformation: true, tagSupport: { valueSet: [1] }, codeDescriptionSupport: true },
    rename: { prepareSupport: true },
    signatureHelp: { signatureInformation: { parameterInformation: { labelOffsetSupport: true } } },
  },
};

/** A small editor that talks to the built server over its standard streams, on a folder of its own. */
export class Editor {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'crashstop-')));
  readonly published = new Map<string, PublishDiagnosticsParams>();
  /** Errors that the server logged, and progress that it reported. */
  readonly errors: string[] = [];
  readonly progress: { token: string; value: { kind: string; title?: string } }[] = [];
  readonly updates = new Map<string, UpdatedParams>();
  readonly documents = new Map<string, Document>();
  readonly connection: MessageConnection;
  readonly process: ChildProcess;
  settings: object = {};
  server: ServerCapabilities = {};

  constructor(nodeArguments: string[] = []) {
    const child = spawn(process.execPath, [...nodeArguments, BUNDLE, 'lsp', '--stdio'], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    this.process = child;
    const reader = new StreamMessageReader(child.stdout);
    // A server stopped in mid-message would leave this timer repeating, and the tests unable to exit.
    reader.partialMessageTimeout = 0;
    this.connection = createMessageConnection(reader, new StreamMessageWriter(child.stdin));
    this.connection.onNotification(
      'textDocument/publishDiagnostics',
      (params) => void this.published.set(params.uri, params),
    );
    this.connection.onNotification(
      'window/logMessage',
      ({ type, message }) => void (type === 1 && this.errors.push(message)),
    );
    this.connection.onNotification(UPDATED_NOTIFICATION, (params) => void this.updates.set(params.uri, params));
    this.connection.onUnhandledProgress((params) => this.progress.push(params as never));
    this.connection.onRequest((method) => (method === 'workspace/configuration' ? [this.settings] : null));
    // Requests to a server that has died then fail, and do not hang.
    this.connection.onClose(() => this.connection.dispose());
    this.connection.listen();
  }

  /** By default, as a client that declares all that the server asks about. */
  async start(params: Partial<InitializeParams> = {}) {
    const defaults = { processId: null, rootUri: uriOfPath(this.folder), capabilities: CAPABILITIES };
    this.server = (await this.request<InitializeResult>('initialize', { ...defaults, ...params })).capabilities;
    await this.connection.sendNotification('initialized', {});
    return this;
  }

  stop() {
    this.connection.dispose();
    this.process.kill();
    rmSync(this.folder, { recursive: true, force: true });
  }

  request<T>(method: string, params: object): Promise<T> {
    return this.connection.sendRequest(method, params);
  }

  async configure(settings: object) {
    this.settings = settings;
    await this.connection.sendNotification('workspace/didChangeConfiguration', { settings: { crashstop: settings } });
  }

  /** Writes a file without opening it, and returns its URI. */
  write(name: string, text: string): string {
    const path = join(this.folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    return uriOfPath(path);
  }

  /** Writes and opens a file; a name that is a URI stays off the disk. The text may have a {@link CURSOR}. */
  async open(marked: string, name = 'main.mpst', language?: string): Promise<Document> {
    const text = marked.replace(CURSOR, '');
    const uri = name.includes(':') ? name : this.write(name, text);
    await this.documents.get(uri)?.close();
    const document = new Document(
      this,
      name,
      TextDocument.create(uri, language ?? notationOfPath(name) ?? 'mpst', ++lastVersion, text),
      Math.max(0, marked.indexOf(CURSOR)),
    );
    this.documents.set(uri, document);
    const { languageId, version } = document.model;
    await this.connection.sendNotification('textDocument/didOpen', {
      textDocument: { uri, languageId, version, text },
    });
    return document;
  }

  /** Applies an edit to open documents. */
  async apply(edit: WorkspaceEdit | null | undefined) {
    const changes = edit?.documentChanges?.map((change) =>
      'edits' in change ? ([change.textDocument.uri, change.edits] as const) : undefined,
    );
    for (const [uri, edits] of changes?.filter((change) => change !== undefined) ??
      Object.entries(edit?.changes ?? {})) {
      const document = this.documents.get(uri) as Document;
      await document.change(TextDocument.applyEdits(document.model, edits));
    }
  }
}

// Versions never repeat, so diagnostics of an earlier test's file cannot be taken for current ones.
let lastVersion = 0;

export class Document {
  constructor(
    private readonly editor: Editor,
    private readonly name: string,
    public model: TextDocument,
    private readonly cursorOffset: number,
  ) {}

  get uri() {
    return this.model.uri;
  }

  get text() {
    return this.model.getText();
  }

  get cursor(): Position {
    return this.model.positionAt(this.cursorOffset);
  }

  /** Where a piece of the text starts. */
  find(piece: string): Position {
    if (!this.text.includes(piece)) throw new Error(`"${piece}" is not in:\n${this.text}`);
    return this.model.positionAt(this.text.indexOf(piece));
  }

  textAt(range: Range) {
    return this.model.getText(range);
  }

  /** A request about this document, at its cursor unless `params` says otherwise. */
  request<T>(method: string, params: object = {}): Promise<T> {
    return this.editor.request(method, { textDocument: { uri: this.uri }, position: this.cursor, ...params });
  }

  change(text: string) {
    this.model = TextDocument.create(this.uri, this.model.languageId, ++lastVersion, text);
    return this.notify('didChange', { contentChanges: [{ text }] });
  }

  save() {
    if (!this.name.includes(':')) this.editor.write(this.name, this.text);
    return this.notify('didSave');
  }

  close() {
    this.editor.documents.delete(this.uri);
    return this.notify('didClose');
  }

  /** The diagnostics of the current version, once they pass `test`. */
  diagnostics(test: (diagnostics: Diagnostic[]) => boolean = () => true): Promise<Diagnostic[]> {
    return eventually(
      () => {
        const latest = this.editor.published.get(this.uri);
        return latest?.version === this.model.version && test(latest.diagnostics) && latest.diagnostics;
      },
      () => this.editor.published.get(this.uri),
    );
  }

  /** Waits until the status bar would say this of the current version. */
  status(state: string) {
    return eventually(
      () => {
        const latest = this.editor.updates.get(this.uri);
        return latest?.version === this.model.version && latest.summary?.state === state && latest.summary;
      },
      () => this.editor.updates.get(this.uri),
    );
  }

  /** Waits for the check that opening or saving started. */
  async checked(): Promise<this> {
    await eventually(
      async () => (await this.lensTitles()).some((title) => /^[✓✗○?] /.test(title)),
      () => this.editor.published.get(this.uri),
    );
    await eventually(async () => !(await this.lensTitles()).includes('checking…'));
    return this;
  }

  lenses(): Promise<CodeLens[]> {
    return this.request('textDocument/codeLens');
  }

  async lensTitles(): Promise<string[]> {
    return (await this.lenses()).map(({ command }) => command?.title ?? '');
  }

  /** The title of the first lens that gives a verdict, or says why there is none. */
  async verdict(): Promise<string | undefined> {
    return (await this.lenses()).find(({ data }) => data)?.command?.title;
  }

  /** The lines of that lens's tooltip. */
  async verdicts(): Promise<string[]> {
    return (await this.lenses()).find(({ data }) => data)?.data.tooltip.split('\n');
  }

  async lensArgument(title: string): Promise<object> {
    return (await this.lenses()).find(({ command }) => command?.title === title)?.command?.arguments?.[0];
  }

  async hover(position = this.cursor): Promise<string> {
    return (
      ((await this.request<Hover | null>('textDocument/hover', { position }))?.contents as MarkupContent | undefined)
        ?.value ?? ''
    );
  }

  codeActions(position = this.cursor, only?: string[]): Promise<CodeAction[]> {
    return this.request('textDocument/codeAction', {
      range: { start: position, end: position },
      context: { diagnostics: [], only },
    });
  }

  private notify(method: string, params: object = {}) {
    return this.editor.connection.sendNotification(`textDocument/${method}`, {
      textDocument: { uri: this.uri, version: this.model.version },
      ...params,
    });
  }
}

/** Polls until `probe` gives something. The deadline only turns a hang into a readable failure. */
export async function eventually<T>(
  probe: () => T | false | undefined | Promise<T | false | undefined>,
  describe: () => unknown = () => '',
): Promise<T> {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline;) {
    const value = await probe();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  throw new Error(`It never happened. ${JSON.stringify(describe())}`);
}

/** One server for the suite around it, with a clean slate for each test, which fails if the server logged an error. */
export function useEditor(params?: Partial<InitializeParams>): () => Editor {
  let editor: Editor;
  before(async () => void (editor = await new Editor().start(params)));
  afterEach(async () => {
    for (const document of [...editor.documents.values()]) await document.close();
    await editor.configure({});
    rmSync(editor.folder, { recursive: true, force: true });
    if (editor.errors.length > 0) throw new Error(editor.errors.splice(0).join('\n'));
  });
  after(() => editor.stop());
  return () => editor;
}
