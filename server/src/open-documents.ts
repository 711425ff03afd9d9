import { canonicalUri } from '@crashstop/language';
import { Emitter, type Connection } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';

export interface SyncEvent {
  readonly kind: 'open' | 'edit' | 'save' | 'close';
  /** Canonical. */
  readonly uri: string;
  readonly document: TextDocument;
}

/**
 * The editor's open documents, each with its `uri` as the editor spelt it. The library's own `TextDocuments` would take
 * `C:` and `c%3A` for two files.
 */
export class OpenDocuments {
  private readonly events = new Emitter<SyncEvent>();
  readonly onSync = this.events.event;
  private readonly documents = new Map<string, TextDocument>();

  constructor(connection: Connection) {
    const ifOpen = (kind: SyncEvent['kind'], spelt: string, change?: (document: TextDocument) => unknown): void => {
      const document = this.get(spelt);
      if (!document) return;
      change?.(document);
      this.events.fire({ kind, uri: canonicalUri(spelt), document });
    };
    connection.onDidOpenTextDocument(({ textDocument: { uri, languageId, version, text } }) => {
      this.documents.set(canonicalUri(uri), TextDocument.create(uri, languageId, version, text));
      ifOpen('open', uri);
    });
    connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) =>
      ifOpen('edit', uri, (document) => TextDocument.update(document, contentChanges, version)),
    );
    connection.onDidSaveTextDocument(({ textDocument: { uri } }) => ifOpen('save', uri));
    connection.onDidCloseTextDocument(({ textDocument: { uri } }) =>
      ifOpen('close', uri, () => this.documents.delete(canonicalUri(uri))),
    );
  }

  get(uri: string): TextDocument | undefined {
    return this.documents.get(uri) ?? this.documents.get(canonicalUri(uri));
  }

  /** Canonical. */
  uris(): string[] {
    return [...this.documents.keys()];
  }

  all(): TextDocument[] {
    return [...this.documents.values()];
  }
}
