import { statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { constantsAsWritten } from '@crashstop/ide';
import {
  analyse,
  canonicalUri,
  notationOfLanguageId,
  Workspace,
  type Analysis,
  type ReadSource,
  type SourceFile,
} from '@crashstop/language';
import { pathOfUri, readFromDisk, uriOfPath } from '@crashstop/language/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { Emitter, type Connection } from 'vscode-languageserver';
import { OpenDocuments } from './open-documents.js';
import { respell, spellBelow } from './spelling.js';

export interface DocumentsEvent {
  /** `edit` is typing. `settle` is a file being opened, saved, closed or changed on disk. */
  readonly kind: 'edit' | 'settle';
  /** The open documents that it bears on: the file itself, and those that import it. */
  readonly affected: readonly string[];
}

/** The files as the user sees them: open documents first, the disk otherwise. URIs here are canonical. */
export class Documents {
  private readonly changes = new Emitter<DocumentsEvent>();
  private readonly closings = new Emitter<TextDocument>();
  readonly onChange = this.changes.event;
  readonly onClose = this.closings.event;
  /** As the editor spells them. */
  folders: readonly string[] = [];
  private readonly open: OpenDocuments;
  /** How each file looked on disk when it was read, since not every editor reports changes there. */
  private readonly stamps = new Map<string, string>();
  /** The values that are being tried for an open document's constants, and how those were written then. */
  private readonly trials = new Map<
    string,
    { readonly values: ReadonlyMap<string, number>; readonly written: string }
  >();
  private importPaths: readonly string[] = [];
  private workspace = new Workspace((uri) => this.read(uri));

  constructor(connection: Connection) {
    this.open = new OpenDocuments(connection);
    this.open.onSync(({ kind, uri, document }) => {
      this.stamps.delete(uri);
      if (kind === 'close') {
        this.trials.delete(uri);
        this.closings.fire(document);
      }
      if (kind === 'save') this.announce('settle', [], this.workspace.dependentsOf(uri));
      else this.announce(kind === 'edit' ? 'edit' : 'settle', [uri]);
    });
    connection.onDidChangeWatchedFiles(({ changes }) => {
      this.announce(
        'settle',
        changes.map(({ uri }) => canonicalUri(uri)).filter((uri) => !this.open.get(uri)),
      );
    });
  }

  openUris(): string[] {
    return this.open.uris();
  }

  /** The open document, whose own `uri` is spelt as the editor spells it. */
  openDocument(uri: string): TextDocument | undefined {
    return this.open.get(uri);
  }

  /** An answer for the editor, with each URI in it as the editor spells it. */
  asSpelt<T>(answer: T): T {
    const folders = (): string[] => [...this.folders, ...this.open.all().map(({ uri }) => uri.replace(/[^/]*$/, ''))];
    return respell(answer, (uri) => this.open.get(uri)?.uri ?? spellBelow(folders().filter(Boolean), uri));
  }

  fileOf(uri: string): SourceFile | undefined {
    const file = this.workspace.load(uri);
    return typeof file === 'string' ? undefined : file;
  }

  analysisOf(uri: string): Analysis | undefined {
    const file = this.fileOf(uri);
    return file && analyse(file);
  }

  /** Where else to look for Scribble modules. A relative path is taken from each workspace folder. */
  setImportPath(paths: readonly string[]): void {
    const roots = this.folders.flatMap((folder) => pathOfUri(folder) ?? []);
    const uris = paths
      .flatMap((path) => (isAbsolute(path) ? [path] : roots.map((root) => resolve(root, path))))
      .map(uriOfPath);
    if (isDeepStrictEqual(uris, this.importPaths)) return;
    this.importPaths = uris;
    this.workspace = new Workspace((uri) => this.read(uri));
    this.announce('settle', this.openUris());
  }

  /** Until the constants are edited or the document is closed. Without a value, the file's own is back. */
  tryConstant(uri: string, name: string, value: number | undefined): void {
    const file = this.open.get(uri) && this.fileOf(uri);
    if (!file) return;
    const values = new Map(file.constants);
    if (value === undefined) values.delete(name);
    else values.set(name, value);
    this.trials.set(file.textDocument.uri, { values, written: constantsAsWritten(file) });
    this.announce('edit', [file.textDocument.uri]);
  }

  catchUpWithDisk(): void {
    const changed = this.changedOnDisk();
    if (changed.length > 0) this.announce('settle', changed);
  }

  private announce(
    kind: DocumentsEvent['kind'],
    changed: readonly string[],
    alsoAffected: readonly string[] = [],
  ): void {
    const stale = kind === 'settle' ? [...changed, ...this.changedOnDisk()] : changed;
    const affected = new Set([...alsoAffected, ...stale.flatMap((uri) => this.workspace.invalidate(uri))]);
    for (const uri of affected) this.endOutdatedTrial(uri);
    this.changes.fire({ kind, affected: [...affected].filter((uri) => this.open.get(uri)) });
  }

  /** Whoever edits a constant wants the value that they wrote. */
  private endOutdatedTrial(uri: string): void {
    const trial = this.trials.get(uri);
    const file = trial && this.fileOf(uri);
    if (!file || constantsAsWritten(file) === trial.written) return;
    this.trials.delete(uri);
    this.workspace.invalidate(uri);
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
        importPaths: this.importPaths,
        constants: this.trials.get(uri)?.values,
        notation: notationOfLanguageId(document.languageId),
      };
    const scheme = uri.slice(0, uri.indexOf(':'));
    if (scheme !== 'file' && scheme !== 'untitled')
      return { failure: `a \`${scheme}:\` document is not on the disk, so open it in the editor` };
    this.stamps.set(uri, stampOf(uri));
    return { ...readFromDisk(uri), importPaths: this.importPaths };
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
