import { TextDocument, URI } from 'langium';
import type { TextEdit } from 'vscode-languageserver-types';
import { isImport } from '../generated/ast.js';
import { notationOfPath } from '../source/notation.js';
import { declarationsOf, filesUnder, type SourceFile } from '../source/source-file.js';
import { importByPath, importModule } from './imports.js';
import { parseFile, type SourceText } from './parse.js';

/** Gives a file's text, or in a few words why it has none. */
export type ReadSource = (uri: string) => SourceText | { readonly failure: string };

/** One spelling for each file, whatever way an editor or an import writes it. */
export function canonicalUri(uri: string): string {
  return URI.parse(uri).toString();
}

/** Parses files on demand, with their imports, and remembers them until they are said to have changed. */
export class Workspace {
  private readonly files = new Map<string, SourceFile>();
  /** For each file, present or missing, the parsed files that import it. */
  private readonly importers = new Map<string, Set<string>>();

  constructor(private readonly read: ReadSource) {}

  /** The file, or why it cannot be read. */
  load(uri: string): SourceFile | string {
    const unlinked: SourceFile[] = [];
    const file = this.parse(canonicalUri(uri), unlinked);
    for (let next = unlinked.pop(); next; next = unlinked.pop()) this.resolveImports(next, unlinked);
    return file;
  }

  /** A file's URI, and those of the parsed files that import it, however indirectly. */
  dependentsOf(uri: string): string[] {
    const dependents = new Set([canonicalUri(uri)]);
    for (const file of dependents) for (const importer of this.importers.get(file) ?? []) dependents.add(importer);
    return [...dependents];
  }

  /** Forgets a file and its dependents, and returns their URIs. */
  invalidate(uri: string): string[] {
    const dependents = this.dependentsOf(uri);
    for (const file of dependents) {
      this.files.delete(file);
      this.importers.delete(file);
    }
    return dependents;
  }

  private parse(uri: string, unlinked: SourceFile[]): SourceFile | string {
    const known = this.files.get(uri);
    if (known) return known;
    const source = this.read(uri);
    if ('failure' in source) return source.failure;
    const file = parseFile(uri, source.text, source.notation ?? notationOfPath(URI.parse(uri).path) ?? 'mpst', source);
    this.files.set(uri, file);
    unlinked.push(file);
    return file;
  }

  private resolveImports(file: SourceFile, unlinked: SourceFile[]): void {
    const open = (uri: string): SourceFile | string => {
      this.importers.set(uri, (this.importers.get(uri) ?? new Set<string>()).add(file.textDocument.uri));
      return this.parse(uri, unlinked);
    };
    for (const declaration of declarationsOf(file).filter(isImport)) {
      const { path, module } = declaration;
      if (path !== undefined) file.imports.set(declaration, importByPath(file, path, open));
      else if (module !== undefined) file.imports.set(declaration, importModule(file, module, open));
    }
  }
}

/** A file and all that it imports, as plain data that can be posted to a worker. The file itself comes first. */
export type Snapshot = readonly (SourceText & { readonly uri: string })[];

export function snapshotOf(file: SourceFile): Snapshot {
  return filesUnder(file).map(({ textDocument, notation, constants, importPaths }) => ({
    uri: textDocument.uri,
    text: textDocument.getText(),
    notation,
    constants,
    importPaths,
  }));
}

/** Parses the first file of a snapshot. */
export function loadSnapshot(snapshot: Snapshot): SourceFile {
  const sources = new Map(snapshot.map((source) => [canonicalUri(source.uri), source]));
  return new Workspace((uri) => sources.get(uri) ?? { failure: 'there is no such file' }).load(
    snapshot[0].uri,
  ) as SourceFile;
}

/** A file as it would be with another text, beside the same imports. */
export function withText(file: SourceFile, text: string): SourceFile {
  const [own, ...imports] = snapshotOf(file);
  return loadSnapshot([{ ...own, text }, ...imports]);
}

/** A file as it would be with other values for its constants, and for those of its imports. */
export function withConstants(file: SourceFile, constants: ReadonlyMap<string, number>): SourceFile {
  const [own, ...imports] = snapshotOf(file);
  return loadSnapshot([{ ...own, constants, version: file.textDocument.version }, ...imports]);
}

export function withEdits(file: SourceFile, edits: readonly TextEdit[]): SourceFile {
  return withText(file, TextDocument.applyEdits(file.textDocument, [...edits]));
}
