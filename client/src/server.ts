import { UPDATED_NOTIFICATION, type DocumentParams, type ExtensionOptions } from '@crashstop/server/protocol';
import { EventEmitter, type CancellationToken, type ExtensionContext } from 'vscode';
import { LanguageClient, State, TransportKind } from 'vscode-languageclient/node';
import { linkToPreview } from './explain.js';

export const LANGUAGES = ['mpst', 'scribble', 'mpstk', 'mpstk-global'];

/** The connection to the language server. */
export class Server {
  private readonly client: LanguageClient;
  private readonly updates = new EventEmitter<string>();

  /** Fires with a document's URI when its analysis or its check results change. */
  readonly onUpdated = this.updates.event;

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
        },
      },
    );
    context.subscriptions.push(
      this.updates,
      this.client.onNotification(UPDATED_NOTIFICATION, ({ uri }: DocumentParams) => this.updates.fire(uri)),
    );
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
