// Finding and running other programs. Imports only Node, as it is used before anything is installed.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const WINDOWS = process.platform === 'win32';

const LOG_LINES_SHOWN = 40;

let log;

/** From here on, other programs write to this file, whose end is shown if one of them fails. */
export function logTo(path) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, '');
  log = { path, descriptor: openSync(path, 'a') };
}

export function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Runs a program to its end, and ends this script if it fails. */
export function run(program, args, options = {}) {
  // Windows starts a batch file only through its shell, which splits at spaces.
  const shell = WINDOWS && program.endsWith('.cmd');
  const [file, ...words] = [program, ...args].map((word) => (shell ? `"${word}"` : word));
  const stdio = log ? ['ignore', log.descriptor, log.descriptor] : 'inherit';
  const { status, error } = spawnSync(file, words, { cwd: ROOT, stdio, shell, ...options });
  if (status === 0) return;
  const failure = `Failed: ${[program, ...args].join(' ')}${error ? ` (${error.message})` : ''}`;
  if (!log) fail(failure);
  const lastLines = readFileSync(log.path, 'utf8').trimEnd().split('\n').slice(-LOG_LINES_SHOWN);
  fail([...lastLines, '', failure, `The whole log is in ${log.path}`].join('\n'));
}

export function node(args, options) {
  run(process.execPath, args, options);
}

export function npm(args, options) {
  run(findProgram('npm') ?? 'npm', args, options);
}

/** The path of the first of `names` that is on PATH. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const suffixes = WINDOWS ? ['.cmd', '.exe'] : [''];
  return names
    .flatMap((name) => folders.flatMap((folder) => suffixes.map((suffix) => join(folder, name + suffix))))
    .find(isExecutable);
}

export function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
