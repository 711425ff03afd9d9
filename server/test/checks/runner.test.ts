import assert from 'node:assert/strict';
import { check } from '@crashstop/core';
import { analyse, parseFile } from '@crashstop/language';
import { CheckRunner } from '../../src/checks/runner.js';
import { Verdicts } from '../../src/checks/verdicts.js';
import { readSettings } from '../../src/settings.js';

describe('the cache of checks', () => {
  it('checks nothing again after an edit to a comment or a process', async () => {
    let [checks, text] = [0, ''];
    const pool = { run: async (_, { protocol, options }) => (checks++, check(protocol, options)) };
    const documents = { openDocument: () => ({}), analysisOf: (uri) => analyse(parseFile(uri, text, 'mpst')) };
    const verdicts = new Verdicts(documents as never, new CheckRunner({} as never, pool as never));
    const checksAfterSaving = async (saved: string) => {
      text = saved;
      await verdicts.check('file:///a.mpst', readSettings(undefined));
      return checks;
    };
    const protocol = 'global protocol P(role A, reliable role B) { m from B to A; }';
    assert.equal(await checksAfterSaving(protocol), 1);
    assert.equal(await checksAfterSaving(`// a comment\n${protocol}\nprocess b(c: P@B) { send c[A] m; }`), 1);
    assert.equal(await checksAfterSaving(protocol.replace('(role A', '(reliable role A')), 2);
  });
});
