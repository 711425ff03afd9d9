import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { SourceFile } from '@crashstop/language';
import { findSourceFiles } from '@crashstop/language/node';
import fc from 'fast-check';
import { load } from '../../../language/test/support/files.js';

const FOLDER = fileURLToPath(new URL('../../../../examples', import.meta.url));
const HERE = fileURLToPath(new URL('.', import.meta.url));
const TEXTS = Object.fromEntries(
  [FOLDER, HERE].flatMap((folder) =>
    findSourceFiles(folder).map((path) => [relative(folder, path).replaceAll('\\', '/'), readFileSync(path, 'utf8')]),
  ),
);

/** An example, or another text in its place, beside the other examples. */
export function loadExample(name: string, text = TEXTS[name]) {
  return load(Object.fromEntries([[name, text], ...Object.entries(TEXTS).filter(([other]) => other !== name)]));
}

/** The examples that parse, and the files beside this one. */
export const EXAMPLES = Object.entries(TEXTS)
  .map(([name, text]) => ({ name, text, file: loadExample(name) }))
  .filter(({ file }) => file.syntaxProblems.length === 0);

/** `CRASHSTOP_RUNS=50 npx mocha …` tries fifty times as many cases. */
export const runs = (count: number) => ({ seed: 2022, numRuns: count * Number(process.env.CRASHSTOP_RUNS ?? 1) });

/** One of the smaller examples. The files beside this one have the most syntax, and come up as often as all the rest. */
export function smallExamples(isWanted: (file: SourceFile) => boolean = () => true) {
  const small = EXAMPLES.filter(({ file }) => file.tokens.length < 400 && isWanted(file));
  const dense = [...small.keys()].filter((index) => small[index].name.startsWith('extended'));
  return fc
    .oneof(fc.constantFrom(...small.keys()), fc.constantFrom(...dense))
    .map((index) => ({ ...small[index], [fc.toStringMethod]: () => small[index].name }));
}
