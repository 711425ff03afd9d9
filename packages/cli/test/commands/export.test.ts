import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { project } from '../support/cli.js';

const ONE = 'global protocol One(role A, role B, role C) tolerates 1 crash ensures terminating { m(int) from A to B; }';
const TWO = `${ONE} global protocol Two(reliable role A, role B) { n from A to B; }`;

describe('crashstop project and export', () => {
  it('projects to a file that has the same assumptions and verdicts', () => {
    const { run } = project({ 'a.mpst': TWO });
    assert.equal(run('project', 'a.mpst', '--out', 'b.mpst').status, 0);
    const [before, after] = JSON.parse(run('check', 'a.mpst', 'b.mpst', '--format', 'json').stdout).files.map(
      ({ protocols }) => protocols.map(({ name, properties }) => [name, properties]),
    );
    assert.deepEqual(after, before);
  });

  it('writes the formulas beside an mCRL2 model', () => {
    const { run, folder } = project({ 'a.mpst': ONE });
    assert.equal(run('export', 'a.mpst', '--to', 'mcrl2', '--out', 'one.mcrl2').status, 0);
    assert.deepEqual(
      readdirSync(folder)
        .filter((name) => name.startsWith('one.'))
        .map((name) => name.slice(4))
        .sort(),
      ['deadlock-free.mcf', 'live.mcf', 'mcrl2', 'never-terminating.mcf', 'safe.mcf', 'terminating.mcf'],
    );
  });

  const { run } = project({ 'a.mpst': TWO, 'bad.mpst': 'global protocol P(role A) { m from A to Z; }' });
  for (const [args, status, words] of [
    ['a.mpst --to ctx', 2, /choose One or Two with --protocol/],
    ['a.mpst --to ctx --protocol Three', 2, /no protocol Three; it has One and Two/],
    ['a.mpst --to ctx --protocol One', 2, /no crash budget/],
    ['a.mpst --to svg --protocol Two --trace safe', 2, /no counterexample/],
    ['a.mpst --to ctx --protocol Two --trace safe', 2, /--trace goes with/],
    ['a.mpst --to mpst --out a.mpst', 2, /would overwrite/],
    ['a.mpst --to mpst --out no/where.mpst', 2, /cannot write/],
    ['bad.mpst --to mpst', 1, /bad\.mpst:1:41: error\[unknown-name\]/],
  ] as const) {
    it(`refuses export ${args}`, () => {
      const result = run('export', ...args.split(' '));
      assert.deepEqual([result.status, result.stdout], [status, '']);
      assert.match(result.stderr, words);
    });
  }
});
