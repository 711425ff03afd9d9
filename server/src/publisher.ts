import { StaleFailures, summariseFile, type FileSummary } from '@crashstop/ide';
import { canonicalUri, deadBranches, type Finding } from '@crashstop/language';
import { CodeLensRefreshRequest, Range } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { ServerContext } from './context.js';
import { diagnosticAsDeclared, toDiagnostic } from './diagnostics.js';
import { UPDATED_NOTIFICATION, type UpdatedParams } from './protocol.js';

/** Long enough for a burst of edits to be read before any is analysed. */
const COALESCE_MS = 2;
/** With checks on every change, the pause in typing that starts one. */
const TYPING_PAUSE_MS = 250;

/** Decides when each open document is checked, and keeps the editor's diagnostics and lenses in step. */
export class Publisher {
  private readonly outdated = new Set<string>();
  private readonly pauses = new Map<string, NodeJS.Timeout>();
  private readonly staleFailures = new WeakMap<TextDocument, StaleFailures>();

  /** `whenConfigured` holds checks back until the client has said whether it wants them. */
  constructor(
    private readonly context: ServerContext,
    private readonly whenConfigured: () => Promise<void>,
  ) {
    const { connection, documents, verdicts } = context;
    verdicts.onUpdate((uri) => this.publishSoon(uri));
    documents.onChange(({ kind, affected }) => {
      for (const uri of affected) {
        this.publishSoon(uri);
        if (kind === 'settle') this.checkUnlessOff(uri);
        else if (context.settings.trigger === 'onChange') this.checkAfterPause(uri);
      }
    });
    documents.onClose(({ uri }) => {
      verdicts.forget(canonicalUri(uri));
      void connection.sendDiagnostics({ uri, diagnostics: [] });
    });
  }

  checkUnlessOff(uri: string): void {
    const { context } = this;
    this.whenConfigured()
      .then(() => (context.settings.trigger === 'never' ? undefined : context.verdicts.check(uri, context.settings)))
      .catch((error: unknown) => this.log(error));
  }

  private checkAfterPause(uri: string): void {
    clearTimeout(this.pauses.get(uri));
    const timer = setTimeout(() => {
      this.pauses.delete(uri);
      this.checkUnlessOff(uri);
    }, TYPING_PAUSE_MS);
    this.pauses.set(uri, timer);
  }

  private publishSoon(uri: string): void {
    if (this.outdated.size === 0) setTimeout(() => this.publishOutdated(), COALESCE_MS);
    this.outdated.add(uri);
  }

  private publishOutdated(): void {
    const { connection, documents, client, isExtension } = this.context;
    const uris = [...this.outdated];
    this.outdated.clear();
    for (const document of uris.flatMap((uri) => documents.openDocument(uri) ?? [])) {
      const { uri, version } = document;
      const { findings, summary } = this.reportOn(document);
      const diagnostics = findings.map((finding) => diagnosticAsDeclared(client, toDiagnostic(finding, isExtension)));
      void connection.sendDiagnostics({ uri, version, diagnostics: documents.asSpelt(diagnostics) });
      void connection.sendNotification(UPDATED_NOTIFICATION, { uri, version, summary } satisfies UpdatedParams);
    }
    if (client.workspace?.codeLens?.refreshSupport)
      connection.sendRequest(CodeLensRefreshRequest.type).catch(() => undefined);
  }

  private reportOn(document: TextDocument): { findings: Finding[]; summary?: FileSummary } {
    const { documents, verdicts } = this.context;
    try {
      const analysis = documents.analysisOf(document.uri);
      if (!analysis) return { findings: [] };
      verdicts.dropOutdatedChecks(analysis);
      const standings = verdicts.standings(analysis);
      const stale = this.staleFailures.get(document) ?? new StaleFailures();
      this.staleFailures.set(document, stale);
      return {
        findings: [
          ...stale.shownWith(analysis, standings, verdicts.findings(analysis)),
          ...deadBranches(analysis, standings),
        ],
        summary: summariseFile(analysis, standings),
      };
    } catch (error) {
      this.log(error);
      // Silence would read as "all is well".
      const message = `crashstop failed on this file, through a bug of its own: ${String(error)}`;
      const location = { uri: document.uri, range: Range.create(0, 0, 0, 0) };
      return {
        findings: [{ severity: 'error', code: 'internal-error', message, location }],
        summary: { state: 'errors', protocols: [] },
      };
    }
  }

  private log(error: unknown): void {
    this.context.connection.console.error(error instanceof Error ? (error.stack ?? error.message) : String(error));
  }
}
