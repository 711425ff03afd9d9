import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { BUNDLE, project } from '../support/cli.js';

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

  const POLL = `const N = 2;
    global protocol Poll(reliable role Hub, reliable role Node[N]) queues 1 {
      rule Reached for i in 1..N: possibly ping to Node[i];
      ping from Hub to Node;
    }`;

  it('projects a family at the size that is set, with its queues and rules', () => {
    const { stdout } = project({ 'a.mpst': POLL }).run('project', 'a.mpst', '--set', 'N=3');
    assert.match(
      stdout,
      /role Node\[3\]\)\s+queues 1\s+\{\s+rule Reached for i in 1..3: possibly ping\(\) to Node\[i\];/,
    );
  });

  it("draws a rule's witness", () => {
    const { stdout } = project({ 'a.mpst': POLL }).run('export', 'a.mpst', '--to', 'mermaid', '--trace', 'Reached');
    assert.match(stdout, /a witness of Reached.*receives ping from Hub/s);
  });

  it('writes out what a module and its generics stand for', () => {
    const { run } = project({
      'Lib.scr': 'module Lib; aux global protocol Pass<sig M>(role X, role Y) { M from X to Y; }',
      'Main.scr': 'module Main; import Lib; global protocol Main(role A, role B) { do Lib.Pass<m(int)>(B, A); }',
    });
    assert.match(run('export', 'Main.scr', '--to', 'ctx').stdout, /s\[A\]: B&m\(int\),\ns\[B\]: A⊕m\(int\)/);
  });

  it('reads standard input', () => {
    const { pipe } = project({});
    assert.match(pipe(ONE, 'project', '-', '--role', 'B').stdout, /m\(int\) from A;/);
  });

  (process.platform === 'linux' ? it : it.skip)('says in one line that a layout ran out of memory', () => {
    const script = 'ulimit -v 4000000; exec "$0" "$1" export a.mpst --to svg';
    const { folder: cwd } = project({ 'a.mpst': ONE });
    const { status, stderr } = spawnSync('sh', ['-c', script, process.execPath, BUNDLE], { cwd, encoding: 'utf8' });
    assert.equal(status, 2);
    assert.match(stderr, /^crashstop: Graphviz ran out of memory.*export to dot or mermaid.*\n$/);
  });

  const message = { kind: 'message', from: 'A', to: 'B', label: 'n' };

  it('draws the steps that a session recorded', () => {
    const { run } = project({ 'a.mpst': TWO, 'run.json': JSON.stringify({ steps: [message] }) });
    assert.match(
      run(...'export a.mpst --protocol Two --to mermaid --steps run.json'.split(' ')).stdout,
      /r0->>r1: n\n/,
    );
  });

  const { run } = project({
    'twice.json': JSON.stringify([message, message]),
    'odd.json': '[{ "kind": "crash" }]',
    'a.mpst': TWO,
    'bad.mpst': 'global protocol P(role A) { m from A to Z; }',
  });
  for (const [args, status, words] of [
    ['a.mpst --to ctx', 2, /choose One or Two with --protocol/],
    ['a.mpst --to ctx --protocol Three', 2, /no protocol Three; it has One and Two/],
    ['a.mpst --to ctx --protocol One', 2, /no crash budget/],
    ['a.mpst --to svg --protocol Two --trace safe', 2, /no counterexample/],
    ['a.mpst --to ctx --protocol Two --trace safe', 2, /--trace goes with/],
    ['a.mpst --to svg --protocol Two --steps twice.json', 2, /step 2, "A → B: n", is not possible in Two/],
    ['a.mpst --to svg --protocol Two --steps odd.json', 2, /step 1 needs a "role"/],
    ['a.mpst --to svg --protocol Two --steps a.mpst', 2, /is not JSON/],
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
