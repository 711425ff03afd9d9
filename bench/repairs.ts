// Repairs protocols that lack crash branches, and counts what holds afterwards and how much longer they get.
// npm run bench:repairs -- [FOLDER…]    The folders are more protocols, in any notation.
import { resolve } from 'node:path';
import { check, toMpst, withAssumptions, type Protocol } from '@crashstop/core';
import { analyse, parseFile, unguardedReceives, Workspace, type SourceFile } from '@crashstop/language';
import { findSourceFiles, readFromDisk, uriOfPath } from '@crashstop/language/node';
import { Budget, fixFile } from '@crashstop/repair';
import fc from 'fast-check';
import { protocols, SEED } from '../packages/core/test/support/generators.js';
import { stripFile, stripProtocol } from '../packages/language/test/support/crash-branches.js';
import { globalProtocols } from '../packages/language/test/support/global-protocols.js';
import { findDilemma } from '../packages/repair/src/search/dilemma.js';
import { modelText } from './model-text.js';

const GENERATED = 400;
const TIMEOUT_MS = 30_000;

interface Outcome {
  readonly seconds: number;
  readonly growth: number;
  readonly safe: boolean;
  readonly good: boolean;
}

function mpstFile(name: string, text: string): SourceFile {
  return parseFile(`file:///${name}.mpst`, text, 'mpst');
}

function linesIn({ textDocument }: SourceFile): number {
  return textDocument
    .getText()
    .split('\n')
    .filter((line) => line.trim() !== '').length;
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

function outcomeOf(file: SourceFile, mends: boolean): Outcome {
  const start = process.cpuUsage();
  const fixed = fixFile(file, { timeoutMs: TIMEOUT_MS, mends }).file;
  const seconds = process.cpuUsage(start).user / 1e6;
  return { seconds, growth: linesIn(fixed) / linesIn(file), ...verdictsOf(fixed) };
}

function measure(source: string, files: readonly SourceFile[]): void {
  const broken = files.filter(
    (file) => !verdictsOf(file).safe && analyse(file).protocols.some((model) => unguardedReceives(model).length > 0),
  );
  const outcomes = broken.map((file) => {
    const outcome = outcomeOf(file, false);
    const { protocols: models } = analyse(file);
    // A repair that would break a rule is withheld.
    const isExcused = models.some(({ rules }) => rules.length > 0);
    const shortfall = outcome.safe ? 'safe only' : isExcused ? 'a rule is in the way' : 'UNSAFE';
    if (!outcome.good) console.error(`${shortfall}: ${file.textDocument.uri}`);
    const impossible = models.some(({ protocol }) => findDilemma(protocol, new Budget({ timeoutMs: TIMEOUT_MS })));
    if (impossible && outcome.good) console.error(`LIVE, THOUGH PROVED IMPOSSIBLE: ${file.textDocument.uri}`);
    if (shortfall === 'UNSAFE' || (impossible && outcome.good)) process.exitCode = 1;
    return { ...outcome, impossible, goodWithAll: outcome.good || outcomeOf(file, true).good };
  });
  const counts = (['safe', 'good', 'impossible', 'goodWithAll'] as const).map(
    (key) => outcomes.filter((outcome) => outcome[key]).length,
  );
  const slowest = Math.max(0, ...outcomes.map(({ seconds }) => seconds));
  const growths = outcomes.map(({ growth }) => growth).sort((a, b) => a - b);
  const [median, most] = [growths[growths.length >> 1], growths.at(-1)].map((growth = 1) => `${growth.toFixed(1)}×`);
  console.log(`| ${[source, outcomes.length, ...counts, median, most, `${slowest.toFixed(1)} s`].join(' | ')} |`);
}

/** These never had crash branches, so it is enough that they are correct when nothing crashes. */
function generatedGlobal(seed: number): SourceFile[] {
  return fc
    .sample(globalProtocols({ classic: false }), { seed, numRuns: GENERATED / 2 })
    .map((text, index) => mpstFile(`global-${seed}-${index}`, text))
    .filter((file) => verdictsOf(file, (protocol) => withAssumptions(protocol, { maxCrashes: 0 })).good);
}

const families = (['ring', 'commit', 'mapreduce', 'pairs'] as const).flatMap((family) =>
  [2, 3, 4, 5].map((size) => mpstFile(`${family}-${size}`, modelText(family, size))),
);
const local = fc
  .sample(protocols(), { seed: SEED, numRuns: GENERATED })
  .map((protocol, index) => mpstFile(`local-${index}`, toMpst(protocol, { name: 'Generated' })));
const global = generatedGlobal(SEED);
const scribble = global.map(({ textDocument }) =>
  parseFile(`${textDocument.uri}.nuscr`, `(*# ErrorHandlingCrashBranch #*)\n${textDocument.getText()}`, 'scribble'),
);

console.log(
  '| protocols | repaired | safe | also live | proved impossible | live with `--all` | median growth | most growth | slowest |',
);
console.log('|---|---:|---:|---:|---:|---:|---:|---:|---:|');
for (const folder of ['examples', ...process.argv.slice(2)]) measure(folder, stripped(filesIn(folder)));
measure('benchmark families, sizes 2 to 5', stripped(families));
measure('generated, local', stripped(local));
measure('generated, global', global);
measure('the same, as `.nuscr`', scribble);
measure(
  'generated, global, four other seeds',
  [1, 2, 3, 4].flatMap((offset) => generatedGlobal(SEED + offset)),
);
