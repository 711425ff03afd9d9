import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findSourceFiles } from '@crashstop/language/node';
import { load } from '../../../language/test/support/files.js';

const FOLDER = fileURLToPath(new URL('../../../../examples', import.meta.url));
const TEXTS = Object.fromEntries(
  findSourceFiles(FOLDER).map((path) => [relative(FOLDER, path).replaceAll('\\', '/'), readFileSync(path, 'utf8')]),
);

/** An example, or another text in its place, beside the other examples. */
export function loadExample(name: string, text = TEXTS[name]) {
  return load(Object.fromEntries([[name, text], ...Object.entries(TEXTS).filter(([other]) => other !== name)]));
}

/** The examples that parse. */
export const EXAMPLES = Object.entries(TEXTS)
  .map(([name, text]) => ({ name, text, file: loadExample(name) }))
  .filter(({ file }) => file.syntaxProblems.length === 0);

/** `CRASHSTOP_RUNS=50 npx mocha …` tries fifty times as many cases. */
export const runs = (count: number) => ({ seed: 2022, numRuns: count * Number(process.env.CRASHSTOP_RUNS ?? 1) });
