import { ast, canonicalUri, declarationsOf, locate, type SourceFile } from '@crashstop/language';
import { URI, UriUtils } from 'langium';
import { spanOfRange, type Changes, type Replacement } from '../text/text-edit.js';
import { pathBetween } from './paths.js';

/** A file or a folder that is about to get another name or place. */
export interface Move {
  readonly oldUri: string;
  readonly newUri: string;
}

/** The changes that keep every import leading to its file: those in the importers, and the moved files' own. */
export function importsAfterMoves(moves: readonly Move[], workspace: readonly SourceFile[]): Changes {
  const places = moves
    .map(({ oldUri, newUri }) => [oldUri, newUri].map((uri) => canonicalUri(uri).replace(/\/$/, '')))
    .sort(([a], [b]) => b.length - a.length);
  const moved = (uri: URI): URI => {
    const text = uri.toString();
    const [from, to] = places.find(([old]) => text === old || text.startsWith(`${old}/`)) ?? [];
    return from === undefined ? uri : URI.parse(to + text.slice(from.length));
  };
  const changes = workspace.map((file): [SourceFile, Replacement[]] => [
    file,
    declarationsOf(file)
      .filter(ast.isImport)
      .flatMap((node) => pathAfterMove(file, node, moved) ?? []),
  ]);
  return new Map(changes.filter(([, replacements]) => replacements.length > 0));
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
