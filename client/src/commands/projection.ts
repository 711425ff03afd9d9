import {
  PROJECTION_REQUEST,
  type ProjectionParams,
  type ProjectionResult,
  type RolesParams,
} from '@crashstop/server/protocol';
import { Disposable, EventEmitter, Uri, ViewColumn, window, workspace, type TextDocumentContentProvider } from 'vscode';
import { withoutIcons } from '../labels.js';
import type { Server } from '../server.js';

const SCHEME = 'crashstop-projection';

/** Read-only documents that show one role's part of a global protocol, and follow its source. */
export class Projections implements TextDocumentContentProvider, Disposable {
  private readonly changes = new EventEmitter<Uri>();
  private readonly registrations: Disposable;

  readonly onDidChange = this.changes.event;

  constructor(private readonly server: Server) {
    this.registrations = Disposable.from(
      this.changes,
      workspace.registerTextDocumentContentProvider(SCHEME, this),
      server.onUpdated((source) => {
        for (const { uri } of workspace.textDocuments) {
          if (uri.scheme === SCHEME && paramsOf(uri).uri === source) this.changes.fire(uri);
        }
      }),
    );
  }

  async show({ roles, ...protocol }: RolesParams): Promise<void> {
    const items = roles.map((role) => ({ label: withoutIcons(role), role }));
    const picked = await window.showQuickPick(items, { placeHolder: `Show what a role does in ${protocol.protocol}` });
    if (!picked) return;
    const params: ProjectionParams = { ...protocol, role: picked.role };
    const path = `/${`${params.protocol}@${params.role}`.replaceAll('/', '∕')}.mpst`;
    const uri = Uri.from({ scheme: SCHEME, path, query: JSON.stringify(params) });
    await window.showTextDocument(uri, { viewColumn: ViewColumn.Beside, preserveFocus: true, preview: true });
  }

  async provideTextDocumentContent(uri: Uri): Promise<string> {
    return (await this.server.request<ProjectionResult>(PROJECTION_REQUEST, paramsOf(uri))).text;
  }

  dispose(): void {
    this.registrations.dispose();
  }
}

function paramsOf(uri: Uri): ProjectionParams {
  return JSON.parse(uri.query);
}
