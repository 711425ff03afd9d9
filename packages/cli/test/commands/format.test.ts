import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { project } from '../support/cli.js';

const UNTIDY = 'type  T ;// note';
const TIDY = 'type T; // note\n';

describe('crashstop format', () => {
  it('prints the result, and leaves the file', () => {
    const { run, read } = project({ 'a.mpst': UNTIDY });
    assert.deepEqual(run('format', 'a.mpst'), { status: 0, stdout: TIDY, stderr: '' });
    assert.equal(read('a.mpst').toString(), UNTIDY);
  });

  it('with --check lists the files that would change', () => {
    const { run } = project({ 'a.mpst': UNTIDY, 'b.mpst': TIDY });
    assert.deepEqual(run('format', '--check', '.'), { status: 1, stdout: 'a.mpst\n', stderr: '' });
    assert.deepEqual(run('format', '--check', 'b.mpst'), { status: 0, stdout: '', stderr: '' });
  });

  it('with --write keeps the encoding and the line ends', () => {
    const encoded = (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le');
    const { run, read } = project({ 'a.mpst': encoded('type  É ;\r\ntype B;') });
    assert.deepEqual(run('format', '--write', 'a.mpst'), { status: 0, stdout: 'a.mpst\n', stderr: '' });
    assert.deepEqual(read('a.mpst'), encoded('type É;\r\ntype B;\r\n'));
  });

  it('with --write leaves a read-only file alone', () => {
    const { run, read, folder } = project({ 'a.mpst': UNTIDY });
    chmodSync(join(folder, 'a.mpst'), 0o444);
    const stderr = 'crashstop: cannot write a.mpst: it is read-only\n';
    assert.deepEqual(run('format', '--write', 'a.mpst'), { status: 2, stdout: '', stderr });
    assert.equal(read('a.mpst').toString(), UNTIDY);
  });

  it('locates a syntax error, leaves that file, and goes on', () => {
    const { run, read } = project({ 'a.mpst': 'type  T;\ntype ;', 'b.mpst': UNTIDY });
    const { status, stderr } = run('format', '--write', 'a.mpst', 'b.mpst');
    assert.equal(status, 1);
    assert.match(stderr, /a\.mpst:2:\d+: error\[syntax\]/);
    assert.deepEqual([read('a.mpst').toString(), read('b.mpst').toString()], ['type  T;\ntype ;', TIDY]);
  });

  it('exits with 2 on a wrong call', () => {
    const { run } = project({ 'a.mpst': UNTIDY });
    assert.equal(run('format', 'missing.mpst').status, 2);
    assert.equal(run('format', '--check', '--write', 'a.mpst').status, 2);
  });
});
