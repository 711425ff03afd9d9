import { notationOfPath, type SourceFile } from '@crashstop/language';
import { URI, UriUtils } from 'langium';

/** The path by which `file` would import another, ready to go between quotes; nothing if it cannot. */
export function importPath(file: SourceFile, uri: string): string | undefined {
  const [target, notation] = [URI.parse(uri), notationOfPath(uri)];
  return (notation !== 'mpst' && notation !== 'scribble') || UriUtils.equals(target, file.uri)
    ? undefined
    : pathBetween(file.uri, target);
}

/** The same for any two places. There is none between two schemes, hosts or drives. */
export function pathBetween(importer: URI, target: URI): string | undefined {
  const folder = UriUtils.dirname(importer);
  const path = UriUtils.relative(folder, target);
  if (!UriUtils.equals(UriUtils.resolvePath(folder, path), target)) return undefined;
  return (path.startsWith('../') ? path : `./${path}`).replace(/["\\]/g, '\\$&');
}
