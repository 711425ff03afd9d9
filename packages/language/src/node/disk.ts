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

const TOO_LARGE = { failure: `it is past the limit of ${LIMITS.fileCharacters.toLocaleString('en')} characters` };

type ReadResult = DecodedText | { readonly failure: string };

export function describeDiskError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return REASONS.get(code) ?? message;
}

export function readText(path: string): ReadResult {
  try {
    const stats = statSync(path);
    // Reading a pipe or a device could block for ever.
    if (!stats.isFile()) return { failure: stats.isDirectory() ? 'it is a folder' : 'it is not a regular file' };
    return stats.size > MAX_BYTES ? TOO_LARGE : decode(readFileSync(path));
  } catch (error) {
    return { failure: describeDiskError(error) };
  }
}

/** Reads to the end of a stream, or until it is past the limit on a file. */
export async function readStream(stream: AsyncIterable<Buffer>): Promise<ReadResult> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of stream) {
      size += chunk.length;
      if (size > MAX_BYTES) return TOO_LARGE;
      chunks.push(chunk);
    }
  } catch (error) {
    return { failure: describeDiskError(error) };
  }
  return decode(Buffer.concat(chunks));
}

function decode(bytes: Buffer): ReadResult {
  return decodeText(bytes) ?? { failure: 'it is not text in UTF-8, UTF-16 or Latin-1' };
}

export function pathOfUri(uri: string): string | undefined {
  const parsed = URI.parse(uri);
  return parsed.scheme === 'file' ? parsed.fsPath : undefined;
}

export function uriOfPath(absolutePath: string): string {
  return URI.file(absolutePath).toString();
}

export function readFromDisk(uri: string): ReadResult {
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
