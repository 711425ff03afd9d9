import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { FAMILIES, familyText, type Family } from '../packages/core/test/support/families.js';
import { modelText } from './model-text.js';
import { spinVersion, timeCrashstop, timeSpin, type Measurement } from './processes.js';
import { count, megabytes, millis, printHead, printRow, seconds } from './table.js';

export interface Model {
  readonly name: string;
  readonly family: Family;
  readonly size: number;
  /** The flags that give it its queues. */
  readonly flags: readonly string[];
}

/** Reads a name such as `ring-12` or `ring-12-queues-2`. */
export function parseModel(name: string): Model | undefined {
  const [, word, size, queues] = /^([a-z-]+)-([1-9]\d*)(?:-queues-(\d+))?$/.exec(name) ?? [];
  const family = FAMILIES.find((known) => known === word);
  return family && { name, family, size: Number(size), flags: queues ? ['--queues', queues] : [] };
}

/** Times the `searchable` models against SPIN, and the `large` ones against SPIN's time for the searchable `yardstick`. */
export function benchModels(searchable: readonly Model[], large: readonly Model[] = [], yardstick = ''): void {
  const yardsticks = new Map<string, Measurement>();
  printHead('Every state', ['model', 'states', 'SPIN', 'memory', '`--no-reduction`', 'memory', 'ratio']);
  for (const model of searchable) {
    withFile(familyText(model.family, model.size), (file) => {
      const ours = timeCrashstop(file, '--no-reduction', ...model.flags);
      const spin = spinVersion && !ours.unknown ? timeSpin(file, ...model.flags) : undefined;
      if (spin && spin.states !== ours.states)
        throw new Error(`${model.name}: ${ours.states} states, but ${spin.states} in SPIN.`);
      if (spin) yardsticks.set(model.name, spin);
      printRow([model.name, count(ours.states), ...cells(spin), ...cells(ours), ratio(ours, spin)]);
    });
  }
  printHead('By default', ['model', 'states visited', 'time', 'memory', 'against SPIN on', 'ratio']);
  for (const model of [...searchable, ...large]) {
    const ours = withFile(familyText(model.family, model.size), (file) => timeCrashstop(file, ...model.flags));
    const against = searchable.includes(model) ? model.name : yardstick;
    const spin = yardsticks.get(against);
    printRow([model.name, count(ours.states), ...cells(ours), spin ? against : '–', ratio(ours, spin)]);
  }
}

/** Models that the full search decides, where the other searches must not be in its way. Each has its flags beside it. */
export function benchOverhead(models: readonly (readonly [Model, ...string[]])[]): void {
  printHead('The default against the full search', ['model', '`--no-reduction`', 'by default', 'ratio']);
  for (const [{ name, family, size }, ...flags] of models) {
    const [full, ours] = withFile(familyText(family, size), (file) => [
      timeCrashstop(file, '--no-reduction', ...flags),
      timeCrashstop(file, ...flags),
    ]);
    printRow([[name, ...flags].join(' '), cells(full)[0], cells(ours)[0], ratio(ours, full)]);
  }
}

export function benchTwins(models: readonly Model[]): void {
  printHead('A family against its written-out twin', ['model', 'written out', 'as a family', 'ratio']);
  for (const { name, family, size } of models) {
    const [twin, ours] = [modelText, familyText].map((write) => withFile(write(family, size), timeCrashstop));
    printRow([name, seconds(twin.milliseconds), seconds(ours.milliseconds), ratio(ours, twin)]);
  }
}

export function benchFiles(files: readonly string[]): void {
  printHead('Files', ['file', 'states visited', 'the check, cold', 'the whole run']);
  for (const file of files) {
    const { states, checking, milliseconds, unknown } = timeCrashstop(resolve(file));
    printRow([
      basename(file),
      count(states),
      `${unknown ? 'unknown after ' : ''}${millis(checking)}`,
      seconds(milliseconds),
    ]);
  }
}

function withFile<T>(text: string, job: (file: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'crashstop-bench-'));
  try {
    const file = join(folder, 'model.mpst');
    writeFileSync(file, text);
    return job(file);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function cells(measured: Measurement | undefined): string[] {
  if (!measured) return ['–', '–'];
  return [
    `${measured.unknown ? 'unknown after ' : ''}${seconds(measured.milliseconds)}`,
    megabytes(measured.megabytes),
  ];
}

function ratio(ours: Measurement, spin: Measurement | undefined): string {
  return spin && !ours.unknown ? (ours.milliseconds / spin.milliseconds).toFixed(2) : '–';
}
