import { once } from 'node:events';
import { basename, dirname, resolve, sep } from 'node:path';
import { notationOfPath } from '@crashstop/language';
import { isFolder, isSkippedFolder } from '@crashstop/language/node';
import { watch as watchPaths, type FSWatcher } from 'chokidar';
import { CommandError, exitOnceUnread } from './exit.js';
import { warn } from './output/terminal.js';

/** Editors save in several steps, and tools change many files at once. */
const SETTLE_MS = 100;

/** Runs a round now, and again whenever one of `paths`, or a file that the round read, changes. Never returns by itself. */
export async function watch(paths: readonly string[], round: (onRead: (path: string) => void) => void): Promise<void> {
  exitOnceUnread();
  const folders = paths.filter(isFolder).map((path) => resolve(path));
  const read = new Set<string>();
  const nearFiles = new Map<string, FSWatcher>();
  let timer: NodeJS.Timeout | undefined;

  const onEvent = (_: string, path: string): void => {
    if (!read.has(path) && !(notationOfPath(path) && folders.some((folder) => path.startsWith(folder + sep)))) return;
    clearTimeout(timer);
    timer = setTimeout(() => void runRound(), SETTLE_MS);
  };
  const start = (roots: string[], depth?: number): FSWatcher =>
    watchPaths(roots, {
      ignoreInitial: true,
      depth,
      ignored: (path, stats) =>
        !roots.includes(path) && stats?.isDirectory() === true && isSkippedFolder(basename(path)),
    })
      .on('all', onEvent)
      .on('error', (error) => warn(`cannot watch for changes: ${String(error)}`));
  // A file's folder is watched in its place, as the file may be missing, or be replaced on each save.
  const watchFoldersOf = async (files: Iterable<string>): Promise<void> => {
    for (const folder of new Set([...files].map(dirname))) {
      if (nearFiles.has(folder) || folders.some((root) => (folder + sep).startsWith(root + sep))) continue;
      const watcher = start([folder], 0);
      nearFiles.set(folder, watcher);
      await once(watcher, 'ready').catch(() => undefined);
    }
  };
  const runRound = async (): Promise<void> => {
    if (process.stdout.isTTY) console.clear();
    try {
      round((path) => read.add(path));
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      warn(error.message);
    }
    await watchFoldersOf(read);
    process.stderr.write('Watching for changes. Press Ctrl+C to stop.\n');
  };

  if (folders.length > 0) await once(start(folders), 'ready').catch(() => undefined);
  await watchFoldersOf(paths.filter((path) => !isFolder(path)).map((path) => resolve(path)));
  await runRound();
}
