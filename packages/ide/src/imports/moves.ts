import {
  ast,
  canonicalUri,
  declarationsOf,
  importsOf,
  locate,
  moduleNameOf,
  type SourceFile,
} from '@crashstop/language';
import { URI, UriUtils } from 'langium';
import { dottedNameAt, fileNamed } from '../occurrences/modules.js';
import { occurrencesOf } from '../occurrences/occurrences.js';
import { spanOfRange, type Changes, type Replacement } from '../text/text-edit.js';
import { moduleNameAfterMove, rootOf, writeModule } from './modules.js';
import { pathBetween } from './paths.js';

/** A file or a folder that is about to get another name or place. */
export interface Move {
  readonly oldUri: string;
  readonly newUri: string;
}

/** The changes that keep every import leading to its file: those in the importers, and the moved files' own. A module's name follows its path. */
export function importsAfterMoves(moves: readonly Move[], workspace: readonly SourceFile[]): Changes {
  const places = moves
    .map(({ oldUri, newUri }) => [oldUri, newUri].map((uri) => canonicalUri(uri).replace(/\/$/, '')))
    .sort(([a], [b]) => b.length - a.length);
  const moved = (uri: URI): URI => {
    const text = uri.toString();
    const [from, to] = places.find(([old]) => text === old || text.startsWith(`${old}/`)) ?? [];
    return from === undefined ? uri : URI.parse(to + text.slice(from.length));
  };
  const importedModules = new Set(
    workspace
      .flatMap(importsOf)
      .flatMap(([{ module }, target]) => (module === undefined ? [] : target.textDocument.uri)),
  );
  const renamed = (name: string, { uri, textDocument }: SourceFile): string =>
    !importedModules.has(textDocument.uri) && rootOf(name, moved(uri)) ? name : moduleNameAfterMove(name, uri, moved);
  const changes = workspace.map((file): [SourceFile, Replacement[]] => [
    file,
    [
      ...declarationsOf(file)
        .filter(ast.isImport)
        .flatMap((node) => pathAfterMove(file, node, moved) ?? []),
      ...(declarationsOf(file).some(isAboutModules) ? modulesAfterMove(file, renamed) : []),
    ].sort((a, b) => a.start - b.start),
  ]);
  return new Map(changes.filter(([, replacements]) => replacements.length > 0));
}

function isAboutModules(declaration: ast.Declaration): boolean {
  return ast.isModuleLine(declaration) || ast.isImport(declaration);
}

/** The `module` line, the imports of modules, and the qualifiers of names. An alias stays as it is. */
function modulesAfterMove(file: SourceFile, renamed: (name: string, module: SourceFile) => string): Replacement[] {
  return occurrencesOf(file).flatMap((occurrence) => {
    const { kind, node, target, declares } = occurrence;
    if (kind !== 'module' || ast.isImport(target) || (declares && ast.isImport(node))) return [];
    const { start, end, name } = dottedNameAt(file, occurrence.start);
    const module = ast.isImport(node) ? file.imports.get(node) : declares ? file : fileNamed(file, name);
    if (typeof module !== 'object') return [];
    const full = moduleNameOf(module) ?? name;
    const after = renamed(full, module);
    const text =
      name === full ? after : name === full.split('.').at(-1) ? after.slice(after.lastIndexOf('.') + 1) : name;
    return text === name ? [] : { start, end, text: writeModule(text) };
  });
}

function pathAfterMove(file: SourceFile, node: ast.Import, moved: (uri: URI) => URI): Replacement | undefined {
  if (node.path === undefined) return undefined;
  const [importer, target] = [file.uri, importedUri(file.uri, node.path)].map(moved);
  const stillLeadsTo = importedUri(importer, node.path).toString() === target.toString();
  const path = stillLeadsTo ? undefined : pathBetween(importer, target);
  if (path === undefined) return undefined;
  const written = node.path.startsWith('/')
    ? target.path.replace(/["\\]/g, '\\$&')
    : node.path.startsWith('.')
      ? path
      : path.replace(/^\.\//, '');
  return { ...spanOfRange(file, locate({ node, property: 'path' }).range), text: `"${written}"` };
}

function importedUri(importer: URI, path: string): URI {
  return UriUtils.resolvePath(UriUtils.dirname(importer), path.replaceAll('\\', '/'));
}
