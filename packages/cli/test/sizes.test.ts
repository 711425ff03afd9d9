import assert from 'node:assert/strict';
import { check } from '../src/api.js';
import { project } from './support/cli.js';

/** Has no second worker at N = 1, and from N = 3 one that is never told. */
const POOL = `const N = 2;
protocol Pool(reliable role Boss, reliable role Worker[N]) ensures deadlock-free {
  rule Second: possibly job to Worker[2];
  local Boss { job() to Worker[1]; job() to Worker[2]; }
  local Worker { job() from Boss; }
}
global protocol Plain(reliable role A, reliable role B) { m() from A to B; }`;

describe('--set', () => {
  const { run } = project({
    'pool.mpst': POOL,
    'other.mpst': 'global protocol Q(reliable role A, reliable role B) { m() from A to B; }',
  });

  it('prints a row for each size, and each mistake for the smallest size that has it', () => {
    const { status, stdout } = run('check', 'pool.mpst', '--set', 'N=1..4');
    assert.equal(status, 1);
    assert.deepEqual(stdout.match(/error\[[\w-]+\]: With N = \d/g), [
      'error[bad-index]: With N = 1',
      'error[bad-index]: With N = 1',
      'error[deadlock]: With N = 3',
    ]);
    assert.equal(stdout.match(/A run that shows it/g)?.length, 1);
    assert.deepEqual(stdout.match(/^ {2}N = \d {2}(not checked|✓ safe {2}. deadlock-free)/gm), [
      '  N = 1  not checked',
      '  N = 2  ✓ safe  ✓ deadlock-free',
      '  N = 3  ✓ safe  ✗ deadlock-free',
      '  N = 4  ✓ safe  ✗ deadlock-free',
    ]);
    assert.equal(stdout.match(/^Plain \(pool.mpst, 2 states\)$/gm)?.length, 1);
  });

  it('gives an entry in JSON for each size of a protocol that has one', () => {
    const { files } = JSON.parse(run('check', '.', '--set', 'N=2..3', '--format', 'json').stdout);
    assert.deepEqual(
      files.map(({ protocols }) =>
        protocols.map(({ name, constants, rules }) => [name, constants, rules.Second?.verdict]),
      ),
      [
        [['Q', {}, undefined]],
        [
          ['Pool', { N: 2 }, 'holds'],
          ['Plain', {}, undefined],
          ['Pool', { N: 3 }, 'holds'],
        ],
      ],
    );
  });

  for (const [args, words] of [
    [['check', '--set', 'M=1'], /no constant M. The only one is N/],
    [['check', '--set', 'N=3..1'], /smaller end/],
    [['check', '--set', 'N=1..5000'], /at most 1,000 sizes/],
    [['assumptions', '--set', 'N=2..3'], /a range only with check/],
  ] as const) {
    it(`refuses ${args.join(' ')}`, () => {
      const { status, stderr } = run(...args, 'pool.mpst');
      assert.equal(status, 2);
      assert.match(stderr, words);
    });
  }

  it('is an option of the API', () => {
    const [{ constants, properties }] = check(POOL, { set: { N: 3 }, reliable: ['Boss', 'Worker'] }).protocols;
    assert.deepEqual([constants, properties['deadlock-free']?.counterexample?.roles], [{ N: 3 }, ['Worker[3]']]);
    assert.throws(() => check(POOL, { set: { M: 3 } }), /no constant M/);
    assert.throws(() => check(POOL, { set: { N: 2.5 } }), /Expected an integer/);
  });
});
