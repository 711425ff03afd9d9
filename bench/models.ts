import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FAMILIES, type Family } from '../packages/core/test/support/families.js';
import { modelText } from './model-text.js';
import { spinVersion, timeCrashstop, timeSpin, type Measurement } from './processes.js';
import { count, megabytes, printHead, printRow, seconds } from './table.js';

export interface Model {
  readonly name: string;
  readonly family: Family;
  readonly size: number;
}

/** Reads a name such as `ring-12`. */
export function parseModel(name: string): Model | undefined {
  const [, family, size] = /^(\w+)-([1-9]\d*)$/.exec(name) ?? [];
  return Object.hasOwn(FAMILIES, family) ? { name, family: family as Family, size: Number(size) } : undefined;
}

/** Times the `searchable` models against SPIN, and the `large` ones against SPIN's time for their family's searchable one. */
export function benchModels(searchable: readonly Model[], large: readonly Model[]): void {
  const yardsticks = new Map<Model, Measurement>();
  printHead('Every state', ['model', 'states', 'SPIN', 'memory', '`--no-reduction`', 'memory', 'ratio']);
  for (const model of searchable) {
    withFile(model, (file) => {
      const ours = timeCrashstop(file, '--no-reduction');
      const spin = spinVersion && !ours.unknown ? timeSpin(file) : undefined;
      if (spin && spin.states !== ours.states)
        throw new Error(`${model.name}: ${ours.states} states, but ${spin.states} in SPIN.`);
      if (spin) yardsticks.set(model, spin);
      printRow([model.name, count(ours.states), ...cells(spin), ...cells(ours), ratio(ours, spin)]);
    });
  }
  printHead('By default', ['model', 'states visited', 'time', 'memory', 'against SPIN on', 'ratio']);
  for (const model of [...searchable, ...large]) {
    const ours = withFile(model, (file) => timeCrashstop(file));
    const yardstick = searchable.includes(model) ? model : searchable.find(({ family }) => family === model.family);
    const spin = yardstick && yardsticks.get(yardstick);
    printRow([model.name, count(ours.states), ...cells(ours), spin ? yardstick.name : '–', ratio(ours, spin)]);
  }
}

function withFile<T>({ name, family, size }: Model, job: (file: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'crashstop-bench-'));
  try {
    const file = join(folder, `${name}.mpst`);
    writeFileSync(file, modelText(family, size));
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
