import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { project } from '../../../cli/test/support/cli.js';
import { saved } from '../support/files.js';

describe('the manual on processes', () => {
  const page = readFileSync(new URL('../../../../docs/processes.md', import.meta.url), 'utf8');
  const examples = [...page.matchAll(/```mpst\n([^`]*)```\n\n```console\n([^]*?)^```$/gm)];

  it('runs each of its examples', () => assert.equal(examples.length, page.split('```mpst').length - 1));

  for (const [, source, session] of examples) {
    for (const [, command, output] of session.matchAll(/^\$ crashstop (.*)\n((?:[^$].*\n)*)/gm)) {
      it(`shows what "${command}" prints, for a file with no problems`, () => {
        const words = command.split(' ');
        assert.deepEqual(saved(source).findings, []);
        assert.equal(project({ [words[1]]: source }).run(...words).stdout, output);
      });
    }
  }
});
