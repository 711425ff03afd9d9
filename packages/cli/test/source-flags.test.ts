import assert from 'node:assert/strict';
import { project } from './support/cli.js';

describe('standard input', () => {
  const { pipe } = project({ 'lib/types.mpst': 'type T;' });

  it('is checked under the name that it is given, with the imports of that place', () => {
    const text = 'import "./types.mpst"; global protocol P(role A, role B) { m(T) from A to B; }';
    const { status, stdout } = pipe(text, 'check', '-', '--stdin-filename', 'lib/p.mpst');
    assert.equal(status, 1);
    assert.match(stdout, /^lib\/p\.mpst:1:60: error\[missing-crash-branch\][^]*1 error in 1 file/);
  });

  it("is read as mpstk's if it is that, in any encoding", () => {
    const { status, stdout } = pipe(Buffer.from('\uFEFFs[p]: q⊕m, s[q]: p&m', 'utf16le'), 'check', '-');
    assert.deepEqual([status, stdout.split('\n')[0]], [0, 'stdin (stdin, 2 states)']);
  });

  it('cannot be written to', () => {
    const stderr = 'crashstop: --write needs a file, not standard input\n';
    assert.deepEqual(pipe('type  T;', 'format', '-', '--write'), { status: 2, stdout: '', stderr });
  });
});

describe('every command that reads a file', () => {
  const { pipe } = project({
    'lib/net/Base.scr': 'module net.Base; aux global protocol Hi(role A, role B) { hi() from A to B; }',
  });
  const text = 'import net.Base; const N = 1; global protocol P(role A, role B) { do net.Base.Hi(A, B); }';

  // To find that M is unknown, it must have read standard input and the module, and looked at --set.
  for (const command of [
    'check',
    'fix',
    'assumptions',
    'run',
    'project',
    'export --to dot',
    'generate',
    'hub',
    'format',
  ]) {
    it(`takes -, --import-path and --set: ${command}`, () => {
      const { status, stderr } = pipe(text, ...command.split(' '), '-', '--import-path', 'lib', '--set', 'M=2');
      assert.deepEqual([status, stderr], [2, 'crashstop: --set: There is no constant M. The only one is N.\n']);
    });
  }
});
