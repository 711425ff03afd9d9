import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { URI } from 'langium';
import { LIMITS } from '../limits.js';
import { notationOfPath } from '../source/notation.js';
import { decodeText, type DecodedText } from './encoding.js';

const REASONS: ReadonlyMap<string | undefined, string> = new Map([
  ['ENOENT', 'there is no such file'],
  ['ENOTDIR', 'there is no such file'],
  ['EACCES', 'permission is denied'],
  ['EPERM', 'permission is denied'],
  ['EISDIR', 'it is a folder'],
  ['ELOOP', 'its symbolic links form a loop'],
]);

/** Enough to show that a larger file is past the limit on characters, in any encoding. */
const MAX_BYTES = 4 * LIMITS.fileCharacters + 4;

export function describeDiskError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return REASONS.get(code) ?? message;
}

export function readText(path: string): DecodedText | { readonly failure: string } {
  try {
    const stats = statSync(path);
    // Reading a pipe or a device could block for ever.
    if (!stats.isFile()) return { failure: stats.isDirectory() ? 'it is a folder' : 'it is not a regular file' };
    if (stats.size > MAX_BYTES)
      return { failure: `it is past the limit of ${LIMITS.fileCharacters.toLocaleString('en')} characters` };
    return decodeText(readFileSync(path)) ?? { failure: 'it is not text in UTF-8, UTF-16 or Latin-1' };
  } catch (error) {
    return { failure: describeDiskError(error) };
  }
}

export function pathOfUri(uri: string): string | undefined {
  const parsed = URI.parse(uri);
  return parsed.scheme === 'file' ? parsed.fsPath : undefined;
}

export function uriOfPath(absolutePath: string): string {
  return URI.file(absolutePath).toString();
}

export function readFromDisk(uri: string): ReturnType<typeof readText> {
  const path = pathOfUri(uri);
  return path === undefined
    ? { failure: 'save this file first, so that the path has a folder to start from' }
    : readText(path);
}

export function isSkippedFolder(name: string): boolean {
  return name.startsWith('.') || name === 'node_modules';
}

/** The files of any notation below a folder, in order of name. */
export function findSourceFiles(
  folder: string,
  onUnreadable: (path: string, reason: string) => void = () => undefined,
): string[] {
  const files: string[] = [];
  const visited = new Set<string>();
  const pending = [folder];
  for (let current = pending.pop(); current !== undefined; current = pending.pop()) {
    try {
      const real = realpathSync(current);
      if (visited.has(real)) continue;
      visited.add(real);
      for (const entry of readdirSync(current, { withFileTypes: true })) {
        const path = join(current, entry.name);
        const opens = entry.isDirectory() || (entry.isSymbolicLink() && isFolder(path));
        if (opens && !isSkippedFolder(entry.name)) pending.push(path);
        else if (!opens && !entry.name.startsWith('.') && notationOfPath(entry.name)) files.push(path);
      }
    } catch (error) {
      onUnreadable(current, describeDiskError(error));
    }
  }
  return files.sort();
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
