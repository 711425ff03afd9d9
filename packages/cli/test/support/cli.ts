import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../../../', import.meta.url));
export const BUNDLE = join(ROOT, 'dist/crashstop.cjs');

/** Runs the built command line. */
export function crashstop(args: string[], cwd = ROOT, env: object = {}, input?: string | Uint8Array) {
  const options = {
    cwd,
    input,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    env: { ...process.env, FORCE_COLOR: undefined, NO_COLOR: undefined, ...env },
  } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [BUNDLE, ...args], options);
  return { status, stdout, stderr };
}

const folders: string[] = [];
process.on('exit', () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A temporary folder with some files, and the command line run in it. */
export function project(files: Record<string, string | Uint8Array>) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'crashstop-')));
  folders.push(folder);
  const write = (name: string, contents: string | Uint8Array) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  };
  for (const [name, contents] of Object.entries(files)) write(name, contents);
  return {
    folder,
    write,
    read: (name: string) => readFileSync(join(folder, name)),
    run: (...args: string[]) => crashstop(args, folder),
    pipe: (input: string | Uint8Array, ...args: string[]) => crashstop(args, folder, {}, input),
  };
}
