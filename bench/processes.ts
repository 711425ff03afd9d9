import { execFileSync, spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BUNDLE } from '../server/test/support/editor.js';

export interface Measurement {
  readonly milliseconds: number;
  readonly megabytes: number;
  readonly states: number;
  /** Whether a limit left something undecided. */
  readonly unknown: boolean;
}

interface Report {
  files: { protocols: { states: number; milliseconds: number; limit: string | null }[] }[];
}

const RUNS = 3;
const PEAK_MEMORY = fileURLToPath(new URL('peak-memory.cjs', import.meta.url));

export const spinVersion: string | undefined = spawnSync('spin', ['-V'], { encoding: 'utf8' }).stdout?.match(
  /[\d.]+/,
)?.[0];

/** The whole command line, from start to exit. `checking` is the checker's share of it. */
export function timeCrashstop(file: string, ...flags: string[]): Measurement & { checking: number } {
  const args = ['--require', PEAK_MEMORY, BUNDLE, 'check', '--format', 'json', ...flags, file];
  const { milliseconds, stdout, stderr } = fastestRun(process.execPath, args, dirname(file));
  const [{ states, limit, milliseconds: checking }] = (JSON.parse(stdout) as Report).files[0].protocols;
  const unknown = limit !== null;
  return { milliseconds, megabytes: Number(stderr.split('\n').at(-1)) / 1024, states, unknown, checking };
}

/** SPIN's search alone: generating and compiling the verifier are not counted. */
export function timeSpin(file: string, ...flags: string[]): Measurement {
  const cwd = dirname(file);
  execFileSync(process.execPath, [
    BUNDLE,
    'export',
    file,
    ...flags,
    '--to',
    'promela',
    '--out',
    join(cwd, 'model.pml'),
  ]);
  execFileSync('spin', ['-a', 'model.pml'], { cwd });
  execFileSync('gcc', ['-O2', '-DSAFETY', '-DNOREDUCE', '-w', '-o', 'pan', 'pan.c'], { cwd });
  const { milliseconds, stdout } = fastestRun('./pan', [], cwd);
  if (!stdout.includes('errors: 0') || stdout.includes('too small'))
    throw new Error(`SPIN did not finish cleanly:\n${stdout}`);
  const figure = (label: string): number => Number(new RegExp(`([\\d.e+]+)\\s+${label}`).exec(stdout)?.[1]);
  return { milliseconds, megabytes: figure('total actual memory'), states: figure('states, stored'), unknown: false };
}

function fastestRun(command: string, args: string[], cwd: string): SpawnSyncReturns<string> & { milliseconds: number } {
  const runs = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    const outcome = spawnSync(command, args, { cwd, encoding: 'utf8', maxBuffer: Infinity });
    if (outcome.error) throw outcome.error;
    return { ...outcome, milliseconds: performance.now() - start };
  });
  return runs.reduce((best, run) => (run.milliseconds < best.milliseconds ? run : best));
}
