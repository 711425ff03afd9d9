import {
  UPDATED_NOTIFICATION,
  type ExtensionOptions,
  type LensData,
  type UpdatedParams,
  type FileSummary,
} from '@crashstop/server/protocol';
import { EventEmitter, type CancellationToken, type CodeLens, type ExtensionContext, type TextDocument } from 'vscode';
import { LanguageClient, State, TransportKind } from 'vscode-languageclient/node';
import { linkToPreview } from './explain.js';
import { noteHover } from './walkthrough.js';

export const LANGUAGES = ['mpst', 'scribble', 'mpstk', 'mpstk-global'];

const STALE: FileSummary = { state: 'stale', protocols: [] };

/** The connection to the language server. */
export class Server {
  private readonly client: LanguageClient;
  private readonly updates = new EventEmitter<string>();
  private readonly stops = new EventEmitter<void>();
  private readonly latest = new Map<string, UpdatedParams>();

  /** Fires with a document's URI when its analysis or its check results change. */
  readonly onUpdated = this.updates.event;
  readonly onStopped = this.stops.event;

  constructor(context: ExtensionContext) {
    this.client = new LanguageClient(
      'crashstop',
      'crashstop',
      { module: context.asAbsolutePath('dist/crashstop.cjs'), args: ['lsp'], transport: TransportKind.ipc },
      {
        documentSelector: LANGUAGES.flatMap((language) => ['file', 'untitled'].map((scheme) => ({ language, scheme }))),
        initializationOptions: { isExtension: true } satisfies ExtensionOptions,
        middleware: {
          handleDiagnostics(uri, diagnostics, next) {
            diagnostics.forEach(linkToPreview);
            next(uri, diagnostics);
          },
          provideCodeLenses: async (document, token, next) => (await next(document, token))?.map(withTooltip),
          provideHover: (document, position, token, next) => {
            if (this.summaryOf(document)?.state === 'fails') noteHover(document, position);
            return next(document, position, token);
          },
          didClose: (document, next) => {
            this.latest.delete(document.uri.toString());
            return next(document);
          },
        },
      },
    );
    context.subscriptions.push(
      this.updates,
      this.stops,
      this.client.onNotification(UPDATED_NOTIFICATION, (params: UpdatedParams) => {
        this.latest.set(params.uri, params);
        this.updates.fire(params.uri);
      }),
      this.client.onDidChangeState(({ newState }) => {
        if (newState !== State.Stopped) return;
        // Without a server, nothing would say when these cease to be true.
        for (const [uri, { version }] of this.latest) this.latest.set(uri, { uri, version, summary: STALE });
        this.stops.fire();
      }),
    );
  }

  /** The verdicts on a document as it is now, and never those on an earlier text. */
  summaryOf({ uri, version }: TextDocument): FileSummary | undefined {
    const latest = this.latest.get(uri.toString());
    return latest?.summary && latest.version !== version ? STALE : latest?.summary;
  }

  get fromProtocol(): LanguageClient['protocol2CodeConverter'] {
    return this.client.protocol2CodeConverter;
  }

  request<Result>(method: string, params: object, token?: CancellationToken): Promise<Result> {
    return token ? this.client.sendRequest(method, params, token) : this.client.sendRequest(method, params);
  }

  /** Starts the server, or a new one in place of the one that runs. */
  start(): Promise<void> {
    return this.client.state === State.Running ? this.client.restart() : this.client.start();
  }

  stop(): Promise<void> {
    return this.client.dispose();
  }
}

function withTooltip(lens: CodeLens & { data?: LensData }): CodeLens {
  if (lens.command) lens.command.tooltip = lens.data?.tooltip;
  return lens;
}
