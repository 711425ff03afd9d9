import assert from 'node:assert/strict';
import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { project } from '../support/cli.js';

const BROKEN = '// café\nglobal protocol P(role A, reliable role B) {\n  m() from A to B;\n}\n';
const FIXED =
  '// café\nglobal protocol P(role A, reliable role B) {\n  try {\n    m() from A to B;\n  } on crash from A { }\n}\n';

describe('crashstop fix', () => {
  it('prints the new file, and leaves the old one alone', () => {
    const { run, read } = project({ 'a.mpst': BROKEN });
    assert.deepEqual(run('fix', 'a.mpst'), { status: 0, stdout: FIXED, stderr: 'If A crashes, B stops.\n' });
    assert.equal(read('a.mpst').toString(), BROKEN);
  });

  const savings = {
    'UTF-16 with CRLF': (text: string) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'Latin-1 with CR': (text: string) => Buffer.from(text.replaceAll('\n', '\r'), 'latin1'),
  };
  for (const [name, save] of Object.entries(savings)) {
    it(`keeps ${name} under --write`, () => {
      const { run, read } = project({ 'a.mpst': save(BROKEN) });
      assert.equal(run('fix', 'a.mpst', '--write').status, 0);
      assert.deepEqual(read('a.mpst'), save(FIXED));
    });
  }

  it('replaces the file in one step, behind a link and with its permissions', () => {
    const { run, read, folder } = project({ 'real.mpst': BROKEN });
    chmodSync(join(folder, 'real.mpst'), 0o640);
    symlinkSync('real.mpst', join(folder, 'link.mpst'));
    const before = statSync(join(folder, 'real.mpst'));
    run('fix', 'link.mpst', '--write');
    const after = statSync(join(folder, 'real.mpst'));
    assert.deepEqual(
      [read('real.mpst').toString(), after.mode, lstatSync(join(folder, 'link.mpst')).isSymbolicLink()],
      [FIXED, before.mode, true],
    );
    assert.notEqual(after.ino, before.ino);
    assert.deepEqual(readdirSync(folder), ['link.mpst', 'real.mpst']);
  });

  it('says what still fails', () => {
    const { status, stdout, stderr } = project({
      'a.mpst': 'protocol P(role A, reliable role B) { local A { m to B; } local B { m from A; n from A; } }',
    }).run('fix', 'a.mpst');
    assert.equal(status, 1);
    assert.match(stdout, /crash from A/);
    assert.match(stderr, /still fails.*B waits for `n` from A.*`fix --all`/s);
  });

  it('leaves a read-only file alone', () => {
    const { run, read, folder } = project({ 'a.mpst': BROKEN });
    chmodSync(join(folder, 'a.mpst'), 0o444);
    assert.deepEqual([run('fix', 'a.mpst', '--write').status, read('a.mpst').toString()], [2, BROKEN]);
  });

  it('says how to repair classic Scribble, and writes the marks', () => {
    const { run } = project({ 'a.scr': 'global protocol P(role A, role B) { m() from A to B; }' });
    assert.match(run('fix', 'a.scr').stderr, /classic Scribble.*--reliable/);
    const { status, stdout } = run('fix', 'a.scr', '--reliable', 'B');
    assert.equal(status, 0);
    assert.match(stdout, /\(role A, reliable role B\).*crash from A to B/s);
  });

  it('writes the queues and the budget that it is given, where the notation has them', () => {
    const { run } = project({ 'a.mpst': BROKEN, 'a.nuscr': BROKEN });
    const { stdout } = run('fix', 'a.mpst', '--queues', '2', '--volatile', '--max-crashes', '1');
    assert.equal(stdout, FIXED.replace('B) {', 'B) tolerates 1 crash queues 2 volatile {'));
    const refused = run('fix', 'a.nuscr', '--queues', '2');
    assert.deepEqual([refused.status, refused.stdout], [2, '']);
  });

  it('says what to do about a call into another file that it cannot write out', () => {
    const { run } = project({
      'a.scr': 'import Lib; global protocol P(role A, reliable role B) { do Lib.Q[1](A, B); }',
      'Lib.scr': 'module Lib; aux global protocol Q[i](role X, role Y) { m from X to Y; }',
    });
    assert.match(run('fix', 'a.scr').stderr, /Q is in another file.*copy it into this file/);
  });

  it('suggests --like where only that will do, and refuses a label that is not there', () => {
    const { run } = project({
      'a.mpst': `global protocol P(role A, reliable role B, reliable role C) ensures never-terminating {
        rec L { m from A to B; n from B to C; continue L; } }`,
    });
    assert.match(run('fix', 'a.mpst').stderr, /keeps P never-terminating\..*`--like m`.*if A is reliable/s);
    assert.deepEqual([run('fix', 'a.mpst', '--like', 'm').status, run('fix', 'a.mpst', '--like', 'x').status], [0, 2]);
  });

  it('does not touch a file with errors', () => {
    const { run, read } = project({ 'a.mpst': `${BROKEN}}` });
    const { status, stdout, stderr } = run('fix', 'a.mpst', '--write');
    assert.deepEqual([status, stdout, read('a.mpst').toString()], [1, '', `${BROKEN}}`]);
    assert.match(stderr, /a\.mpst:5:1: error\[syntax\]/);
  });
});
