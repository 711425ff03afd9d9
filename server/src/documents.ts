import { statSync } from 'node:fs';
import {
  analyse,
  canonicalUri,
  notationOfLanguageId,
  notationOfPath,
  Workspace,
  type Analysis,
  type ReadSource,
  type SourceFile,
} from '@crashstop/language';
import { findSourceFiles, pathOfUri, readFromDisk, uriOfPath } from '@crashstop/language/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { Emitter, TextDocuments, type Connection } from 'vscode-languageserver';

export interface DocumentsEvent {
  /** `edit` is typing. `settle` is a file being opened, saved, closed or changed on disk. */
  readonly kind: 'edit' | 'settle';
  /** The open documents that it bears on: the file itself, and those that import it. */
  readonly affected: readonly string[];
}

/** The files as the user sees them: open documents first, the disk otherwise. All URIs here are canonical. */
export class Documents {
  private readonly changes = new Emitter<DocumentsEvent>();
  private readonly closings = new Emitter<TextDocument>();
  readonly onChange = this.changes.event;
  readonly onClose = this.closings.event;
  folders: readonly string[] = [];
  private readonly open = new Map<string, TextDocument>();
  /** How each file looked on disk when it was read, since not every editor reports changes there. */
  private readonly stamps = new Map<string, string>();
  private readonly workspace = new Workspace((uri) => this.read(uri));

  constructor(connection: Connection) {
    const synced = new TextDocuments(TextDocument);
    synced.onDidChangeContent(({ document }) => {
      const uri = canonicalUri(document.uri);
      const kind = this.open.get(uri) === document ? 'edit' : 'settle';
      this.open.set(uri, document);
      this.stamps.delete(uri);
      this.announce(kind, [uri]);
    });
    synced.onDidSave(({ document }) => this.announce('settle', [], this.workspace.dependentsOf(document.uri)));
    synced.onDidClose(({ document }) => {
      this.open.delete(canonicalUri(document.uri));
      this.closings.fire(document);
      this.announce('settle', [document.uri]);
    });
    connection.onDidChangeWatchedFiles(({ changes }) => {
      this.announce(
        'settle',
        changes.map(({ uri }) => canonicalUri(uri)).filter((uri) => !this.open.has(uri)),
      );
    });
    synced.listen(connection);
  }

  openUris(): string[] {
    return [...this.open.keys()];
  }

  /** The open document, whose own `uri` is spelt as the editor spells it. */
  openDocument(uri: string): TextDocument | undefined {
    return this.open.get(canonicalUri(uri));
  }

  fileOf(uri: string): SourceFile | undefined {
    const file = this.workspace.load(uri);
    return typeof file === 'string' ? undefined : file;
  }

  analysisOf(uri: string): Analysis | undefined {
    const file = this.fileOf(uri);
    return file && analyse(file);
  }

  /** Every file of the workspace folders, and every open one, as it is now. */
  allFiles(): SourceFile[] {
    const changed = this.changedOnDisk();
    if (changed.length > 0) this.announce('settle', changed);
    const onDisk = this.folders
      .flatMap((folder) => pathOfUri(folder) ?? [])
      .flatMap((folder) => findSourceFiles(folder).map(uriOfPath));
    return [...new Set([...this.open.keys(), ...onDisk])].flatMap((uri) => this.fileOf(uri) ?? []);
  }

  private announce(
    kind: DocumentsEvent['kind'],
    changed: readonly string[],
    alsoAffected: readonly string[] = [],
  ): void {
    const stale = kind === 'settle' ? [...changed, ...this.changedOnDisk()] : changed;
    const affected = new Set([...alsoAffected, ...stale.flatMap((uri) => this.workspace.invalidate(uri))]);
    this.changes.fire({ kind, affected: [...affected].filter((uri) => this.open.has(uri)) });
  }

  private changedOnDisk(): string[] {
    const changed = [...this.stamps].filter(([uri, stamp]) => stampOf(uri) !== stamp).map(([uri]) => uri);
    for (const uri of changed) this.stamps.delete(uri);
    return changed;
  }

  private read(uri: string): ReturnType<ReadSource> {
    const document = this.open.get(uri);
    if (document)
      return {
        text: document.getText(),
        version: document.version,
        notation: notationOfPath(uri) ?? notationOfLanguageId(document.languageId),
      };
    this.stamps.set(uri, stampOf(uri));
    return readFromDisk(uri);
  }
}

function stampOf(uri: string): string {
  try {
    const { mtimeMs, size } = statSync(pathOfUri(uri) ?? '');
    return `${mtimeMs} ${size}`;
  } catch {
    return 'missing';
  }
}
