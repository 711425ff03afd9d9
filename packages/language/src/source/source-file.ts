import { AstUtils, UriUtils, type AstNode, type LangiumDocument, type URI } from 'langium';
import {
  isModuleLine,
  isMpstFile,
  type Declaration,
  type Import,
  type MpstFile,
  type MpstkFile,
} from '../generated/ast.js';
import type { Token } from '../syntax/tokens.js';
import type { Notation } from './notation.js';
import type { Problem } from '../problems/problem.js';

/** One version of a file, parsed. It never changes, so whatever is worked out from it belongs to that version. */
export interface SourceFile extends LangiumDocument<MpstFile | MpstkFile> {
  readonly notation: Notation;
  readonly tokens: readonly Token[];
  readonly comments: readonly Token[];
  /** Syntax errors, unsupported constructs and exceeded limits. With any of these, nothing in the file gets a verdict. */
  readonly syntaxProblems: readonly Problem[];
  /** Values that replace those of constants, here and in what it imports. */
  readonly constants: ReadonlyMap<string, number>;
  /** The URIs of the folders where its modules are also looked for. */
  readonly importPaths: readonly string[];
  /** What each import leads to, or why it leads nowhere. The workspace fills this in. */
  readonly imports: Map<Import, SourceFile | string>;
}

export function fileOf(node: AstNode): SourceFile {
  return AstUtils.getDocument(node) as SourceFile;
}

export function importedFiles(file: SourceFile): SourceFile[] {
  return [...new Set(file.imports.values())].filter((target) => typeof target !== 'string');
}

/** What a file's `module` line calls it. */
export function moduleNameOf(file: SourceFile): string | undefined {
  return declarationsOf(file).find(isModuleLine)?.path;
}

/** The folder that a file's `module` line counts from; nothing if the file does not lie where that line says. */
export function moduleRootOf(file: SourceFile): URI | undefined {
  let folder = UriUtils.dirname(file.uri);
  for (const name of moduleNameOf(file)?.split('.').reverse().slice(1) ?? []) {
    if (UriUtils.basename(folder) !== name) return undefined;
    folder = UriUtils.dirname(folder);
  }
  return folder;
}

/** A file, then all that its imports lead to. */
export function filesUnder(start: SourceFile): SourceFile[] {
  const files = new Set([start]);
  for (const file of files) for (const imported of importedFiles(file)) files.add(imported);
  return [...files];
}

export function declarationsOf(file: SourceFile): readonly Declaration[] {
  const root = file.parseResult.value;
  return isMpstFile(root) ? root.declarations : [];
}
