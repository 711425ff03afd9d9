import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename, join, parse, relative, resolve } from 'node:path';
import { findSourceFiles } from '@crashstop/language/node';
import { crashstop, ROOT } from './support/cli.js';

interface CheckedFile {
  file: string;
  diagnostics: { severity: string; code: string; message: string }[];
}

const EXAMPLES = join(ROOT, 'examples');
const examples = findSourceFiles(EXAMPLES).map((path) => relative(EXAMPLES, path));
const isBroken = (path: string) => parse(path).dir === 'broken';

describe('the examples', () => {
  let checked: CheckedFile[];
  before(() => {
    checked = JSON.parse(crashstop(['check', '.', '--format', 'json'], EXAMPLES).stdout).files;
  });

  function problemsOf(path: string) {
    const found = checked.find(({ file }) => resolve(EXAMPLES, file) === resolve(EXAMPLES, path));
    assert.ok(found, `${path} was not checked`);
    return found.diagnostics.filter(({ severity }) => severity === 'error' || severity === 'warning');
  }

  for (const path of examples.filter((each) => !isBroken(each))) {
    it(`${path} has no error or warning`, () => {
      assert.deepEqual(problemsOf(path), []);
    });

    if (!readFileSync(join(EXAMPLES, path), 'utf8').includes('process main(')) continue;
    it(`${path} runs to its end`, () => {
      const { status, stdout, stderr } = crashstop(['run', path], EXAMPLES);
      assert.equal(status, 0, stdout + stderr);
    });
  }

  for (const path of examples.filter(isBroken)) {
    it(`${basename(path)} has the one error that it is named after`, () => {
      assert.deepEqual(
        problemsOf(path).map(({ severity, code }) => `${severity} ${code}`),
        [`error ${parse(path).name}`],
      );
    });
  }
});
