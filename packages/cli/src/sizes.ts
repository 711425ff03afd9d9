import { describeSize, locationKey, type Finding, type SourceFile } from '@crashstop/language';
import type { CheckedFile } from './check-files.js';
import { CommandError } from './exit.js';
import { flagParser, integerOf } from './options.js';
import type { Size } from './reader.js';
import { expect, validated, validConstantNames, validInteger } from './validation.js';

/** What `--set` says: for each constant, the values to try. */
export type Settings = ReadonlyMap<string, readonly number[]>;

const MAX_SIZES = 1000;

export const parseSettings: (text: string, earlier?: Settings) => Settings = flagParser<Settings>((text, earlier) => {
  const settings = new Map(earlier);
  for (const item of text.normalize('NFC').split(',')) {
    const [, name, from, to = from] = /^\s*([^=\s]+)\s*=\s*(-?\d+)\s*(?:\.\.\s*(-?\d+)\s*)?$/.exec(item) ?? [];
    expect(name !== undefined, 'a constant and an integer, as in N=5; or for `check` a range, as in N=1..8');
    expect(!settings.has(name), `${name} only once`);
    const [first, last] = [from, to].map((bound) => validInteger(integerOf(bound)));
    expect(first <= last, 'a range that starts with its smaller end');
    const count = [...settings.values()].reduce((product, { length }) => product * length, last - first + 1);
    expect(count <= MAX_SIZES, `at most ${MAX_SIZES.toLocaleString('en')} sizes in all`);
    settings.set(
      name,
      Array.from({ length: last - first + 1 }, (_, index) => first + index),
    );
  }
  return settings;
});

/** Each way to give the constants their values, the smallest first. Without settings there is one, which replaces nothing. */
export function sizesOf(settings: Settings = new Map()): Size[] {
  const sum = (size: Size): number => [...size.values()].reduce((total, value) => total + value, 0);
  return [...settings]
    .reduce<Size[]>(
      (sizes, [name, values]) => sizes.flatMap((size) => values.map((value) => new Map(size).set(name, value))),
      [new Map()],
    )
    .sort((a, b) => sum(a) - sum(b));
}

export function refuseUnknownConstants(settings: Settings | undefined, files: readonly SourceFile[]): void {
  validated(
    () => validConstantNames(settings?.keys() ?? [], files),
    (complaint) => new CommandError(`--set: ${complaint}`),
  );
}

/** One report for all sizes of a file. Each mistake is told once, for the smallest size that has it. */
export function mergeSizes(sizes: NonNullable<CheckedFile['sizes']>): CheckedFile {
  if (sizes.length === 1) return sizes[0].checked;
  const keyOf = ({ location, severity, code }: Finding): string => `${locationKey(location)} ${severity} ${code}`;
  const inAll = (finding: Finding): boolean =>
    !finding.failure &&
    sizes.every(({ checked }) =>
      checked.findings.some((other) => other.message === finding.message && keyOf(other) === keyOf(finding)),
    );
  const told = new Set<string>();
  const findings = sizes.flatMap(({ size, checked }) => {
    const fresh = checked.findings.filter((finding) => !told.has(keyOf(finding)));
    for (const finding of fresh) told.add(keyOf(finding));
    return fresh.map((finding) =>
      inAll(finding) || finding.failure?.model.constants.size === 0
        ? finding
        : { ...finding, message: `With ${describeSize({ constants: size })}: ${finding.message}` },
    );
  });
  // A protocol that no constant bears on is the same at every size.
  const protocols = new Map(
    sizes.flatMap(({ checked }) =>
      checked.protocols.map((each) => [`${each.model.name} ${describeSize(each.model)}`, each] as const),
    ),
  );
  return { ...sizes[0].checked, findings, protocols: [...protocols.values()], sizes };
}
