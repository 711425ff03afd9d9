import {
  CHECK_REQUEST,
  MACHINE_REQUEST,
  SCENE_REQUEST,
  type MachineParams,
  type MachineView,
  type Scene,
  type SceneParams,
} from '@crashstop/server/protocol';
import { Disposable, Uri, ViewColumn, window, workspace, type WebviewPanel, type WebviewPanelSerializer } from 'vscode';
import type { Server } from '../server.js';
import { Highlights, reveal } from '../source.js';
import type { Cause, FromPage, ToPage } from './messages.js';
import { pageHtml } from './page.js';

export const VIEW_TYPE = 'crashstop.view';
const TYPING_PAUSE_MS = 200;

/** The one protocol view of a window: it carries messages between the page, the server and the editors. */
export class ProtocolView implements WebviewPanelSerializer<SceneParams | undefined> {
  private open: OpenView | undefined;

  constructor(
    private readonly server: Server,
    private readonly extension: Uri,
  ) {}

  async show(params: SceneParams): Promise<void> {
    if (this.open) return this.open.show(params);
    const options = { retainContextWhenHidden: true };
    this.adopt(window.createWebviewPanel(VIEW_TYPE, titleOf(params), ViewColumn.Beside, options), params);
  }

  /** Brings the view back after the window is reloaded, unless its file is gone or another view has opened since. */
  async deserializeWebviewPanel(panel: WebviewPanel, params: SceneParams | undefined): Promise<void> {
    const document =
      params && (await workspace.openTextDocument(Uri.parse(params.uri)).then(undefined, () => undefined));
    if (document && !this.open) this.adopt(panel, params);
    else panel.dispose();
  }

  private adopt(panel: WebviewPanel, params: SceneParams): void {
    this.open = new OpenView(panel, this.server, Uri.joinPath(this.extension, 'dist/webview'), params);
    panel.onDidDispose(() => (this.open = undefined));
  }
}

class OpenView {
  private readonly highlights = new Highlights();
  /** Counts requests and edits, so that an answer which either has overtaken is dropped. */
  private generation = 0;
  /** Why the scene that is awaited was asked for. An edit must not hide that the subject is new. */
  private cause: Cause = 'opened';
  private refreshTimer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly panel: WebviewPanel,
    private readonly server: Server,
    assets: Uri,
    private params: SceneParams,
  ) {
    this.panel.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [assets] };
    this.panel.webview.html = pageHtml(this.panel.webview, assets);
    const listeners = Disposable.from(
      this.highlights,
      this.panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message).catch(showFailure)),
      this.panel.onDidChangeViewState(() => this.highlights.setVisible(this.panel.visible)),
      server.onUpdated((uri) => uri === this.params.uri && this.refreshSoon()),
      workspace.onDidRenameFiles(({ files }) => {
        const renamed = files.find(({ oldUri }) => oldUri.toString() === this.params.uri);
        if (renamed) this.params = { ...this.params, uri: renamed.newUri.toString() };
        this.refreshSoon();
      }),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document.uri.toString() !== this.params.uri || contentChanges.length === 0) return;
        this.highlights.show([]);
        this.refreshSoon();
      }),
    );
    this.panel.onDidDispose(() => {
      this.closed = true;
      clearTimeout(this.refreshTimer);
      listeners.dispose();
    });
  }

  async show(params: SceneParams): Promise<void> {
    this.params = params;
    this.cause = 'opened';
    this.panel.title = titleOf(params);
    this.panel.reveal();
    await this.refresh();
  }

  private async receive(message: FromPage): Promise<void> {
    const { uri, subject } = this.params;
    switch (message.type) {
      case 'ready':
        this.cause = 'opened';
        return this.refresh();
      case 'show':
        this.params = { uri, subject: message.subject };
        return this.refresh();
      case 'machine': {
        if (subject.kind === 'run') return;
        const params: MachineParams = { uri, protocol: subject.protocol, role: message.role, focus: message.focus };
        const machine = await this.server.request<MachineView | null>(MACHINE_REQUEST, params);
        return this.post({ type: 'machine', role: message.role, machine });
      }
      case 'highlight':
        return this.highlights.show(
          message.standings.flatMap(({ role, text, location }) =>
            location ? [{ location, remark: `${role} ${text}` }] : [],
          ),
        );
      case 'reveal':
        await reveal(message.location, { moveCursor: true });
        return;
      case 'check':
        // The server checks open documents only, and this one's editor may have been closed.
        await workspace.openTextDocument(Uri.parse(uri));
        return this.server.request(CHECK_REQUEST, { uri });
    }
  }

  private refreshSoon(): void {
    this.generation++;
    if (this.cause === 'asked') this.cause = 'edited';
    clearTimeout(this.refreshTimer);
    this.refreshTimer = setTimeout(() => this.refresh().catch(showFailure), TYPING_PAUSE_MS);
  }

  private async refresh(): Promise<void> {
    const generation = ++this.generation;
    const scene = await this.server.request<Scene>(SCENE_REQUEST, this.params);
    if (generation !== this.generation) return;
    this.params = { ...this.params, subject: scene.subject };
    this.post({ type: 'scene', uri: this.params.uri, scene, cause: this.cause });
    this.cause = 'asked';
  }

  private post(message: ToPage): void {
    if (!this.closed) void this.panel.webview.postMessage(message);
  }
}

function titleOf({ subject }: SceneParams): string {
  return subject.kind === 'run' ? `Run of ${subject.process}` : `Protocol ${subject.protocol}`;
}

function showFailure(error: Error): void {
  void window.showErrorMessage(`The protocol view could not be updated: ${error.message}`);
}
