// Takes correct protocols, removes their crash branches, repairs them, and counts what holds afterwards.
// npm run bench:repairs -- [FOLDER…]    The folders are more protocols, in any notation.
import { resolve } from 'node:path';
import { check, toMpst, withAssumptions, type Protocol } from '@crashstop/core';
import { analyse, parseFile, unguardedReceives, Workspace, type SourceFile } from '@crashstop/language';
import { findSourceFiles, readFromDisk, uriOfPath } from '@crashstop/language/node';
import { fixFile } from '@crashstop/repair';
import fc from 'fast-check';
import { protocols, SEED } from '../packages/core/test/support/generators.js';
import { stripFile, stripProtocol } from '../packages/language/test/support/crash-branches.js';
import { globalProtocols } from '../packages/language/test/support/global-protocols.js';
import { modelText } from './model-text.js';

const GENERATED = 400;
const TIMEOUT_MS = 30_000;

function mpstFile(name: string, text: string): SourceFile {
  return parseFile(`file:///${name}.mpst`, text, 'mpst');
}

function filesIn(folder: string): SourceFile[] {
  const workspace = new Workspace(readFromDisk);
  return findSourceFiles(resolve(folder))
    .map((path) => workspace.load(uriOfPath(path)))
    .filter((file) => typeof file !== 'string');
}

function verdictsOf(
  file: SourceFile,
  adjust = (protocol: Protocol): Protocol => protocol,
): { safe: boolean; good: boolean } {
  const results = analyse(file).protocols.map(
    ({ protocol }) => check(adjust(protocol), { properties: ['safe', 'deadlock-free', 'live'] }).properties,
  );
  const safe = results.length > 0 && results.every((properties) => properties.safe?.verdict === 'holds');
  return {
    safe,
    good: safe && results.every((properties) => Object.values(properties).every(({ verdict }) => verdict === 'holds')),
  };
}

/** The correct ones among some files, without their crash branches. */
function stripped(files: readonly SourceFile[]): SourceFile[] {
  return files
    .filter((file) => verdictsOf(file).good)
    .map(
      (file) =>
        stripFile(file) ??
        mpstFile('stripped', toMpst(stripProtocol(analyse(file).protocols[0].protocol), { name: 'Stripped' })),
    );
}

function measure(source: string, files: readonly SourceFile[]): void {
  const broken = files.filter(
    (file) => !verdictsOf(file).safe && analyse(file).protocols.some((model) => unguardedReceives(model).length > 0),
  );
  const outcomes = broken.map((file) => {
    const start = performance.now();
    const fixed = fixFile(file, { timeoutMs: TIMEOUT_MS });
    const outcome = { seconds: (performance.now() - start) / 1000, ...verdictsOf(fixed) };
    if (!outcome.good) console.error(`${outcome.safe ? 'safe only' : 'UNSAFE'}: ${file.textDocument.uri}`);
    if (!outcome.safe) process.exitCode = 1;
    return outcome;
  });
  const count = (key: 'safe' | 'good'): number => outcomes.filter((outcome) => outcome[key]).length;
  const slowest = Math.max(0, ...outcomes.map(({ seconds }) => seconds));
  console.log(`| ${source} | ${outcomes.length} | ${count('safe')} | ${count('good')} | ${slowest.toFixed(2)} s |`);
}

const families = (['ring', 'commit', 'mapreduce', 'pairs'] as const).flatMap((family) =>
  [2, 3, 4, 5].map((size) => mpstFile(`${family}-${size}`, modelText(family, size))),
);
const local = fc
  .sample(protocols(), { seed: SEED, numRuns: GENERATED })
  .map((protocol, index) => mpstFile(`local-${index}`, toMpst(protocol, { name: 'Generated' })));
const global = fc
  .sample(globalProtocols({ classic: false }), { seed: SEED, numRuns: GENERATED / 2 })
  .map((text, index) => mpstFile(`global-${index}`, text));

console.log('| protocols | repaired | safe | also deadlock-free and live | slowest |\n|---|---:|---:|---:|---:|');
for (const folder of ['examples', ...process.argv.slice(2)]) measure(folder, stripped(filesIn(folder)));
measure('benchmark families, sizes 2 to 5', stripped(families));
measure('generated, local', stripped(local));
// These never had crash branches, so it is enough that they are correct when nothing crashes.
measure(
  'generated, global',
  global.filter((file) => verdictsOf(file, (protocol) => withAssumptions(protocol, { maxCrashes: 0 })).good),
);
