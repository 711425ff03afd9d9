import { writeLabel } from '@crashstop/core';
import { moduleRootOf, notationOfPath, type SourceFile } from '@crashstop/language';
import { URI, UriUtils } from 'langium';

/** The name by which `file` would import another as a module; nothing if it is below none of the places looked in. */
export function moduleNameFor(file: SourceFile, uri: string): string | undefined {
  const [target, notation] = [URI.parse(uri), notationOfPath(uri)];
  if ((notation !== 'mpst' && notation !== 'scribble') || UriUtils.equals(target, file.uri)) return undefined;
  const roots = [moduleRootOf(file), ...file.importPaths.map((path) => URI.parse(path)), UriUtils.dirname(file.uri)];
  return roots.flatMap((root) => (root && moduleNameBelow(root, target)) ?? []).at(0);
}

/** `a.b.C` for `a/b/C.scr` below a root. */
export function moduleNameBelow(root: URI, target: URI): string | undefined {
  const folder = root.toString().replace(/\/?$/, '/');
  if (!target.toString().startsWith(folder)) return undefined;
  const parts = target.path
    .slice(root.path.replace(/\/?$/, '/').length)
    .replace(/\.[^./]*$/, '')
    .split('/');
  return parts.some((part) => part === '' || /[.`]/.test(part)) ? undefined : parts.join('.');
}

/** A module's name as source. No word of it is ever taken for a keyword. */
export function writeModule(name: string): string {
  return name.split('.').map(writeLabel).join('.');
}

/** What a module is to be called once its file has moved. The root that its name counts from stays, if the file is still below that. */
export function moduleNameAfterMove(name: string, uri: URI, moved: (uri: URI) => URI): string {
  const root = rootOf(name, uri);
  const target = moved(uri);
  const below = root && moduleNameBelow(moved(root), target);
  if (below !== undefined) return below;
  const [before, after] = [uri, target].map((place) => moduleNameBelow(UriUtils.dirname(place), place));
  const parts = name.split('.');
  return after !== undefined && parts.at(-1) === before ? parts.with(-1, after).join('.') : name;
}

/** The folder from which a module's name leads to its file, if it does. */
export function rootOf(name: string, uri: URI): URI | undefined {
  const root = name.split('.').reduce((place) => UriUtils.dirname(place), uri);
  return moduleNameBelow(root, uri) === name ? root : undefined;
}
