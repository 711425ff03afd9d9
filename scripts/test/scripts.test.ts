import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { project } from '../../packages/cli/test/support/cli.js';
import { findProgram } from '../vscode/commands.mjs';
import { prepareProfile } from '../vscode/profile.mjs';

const moduleUrl = (name: string) => JSON.stringify(new URL(`../vscode/${name}.mjs`, import.meta.url));

describe('system packages', function () {
  /** A script that needs ripgrep, run as root on a machine whose only program is a stand-in for apt-get. */
  function machine() {
    const { folder, read } = project({
      'needs.mjs': `import { requirePackages } from ${moduleUrl('system-packages')};
        process.getuid = () => 0;
        requirePackages(['ripgrep'], 'Searching');`,
    });
    writeFileSync(join(folder, 'apt-get'), `#!/bin/sh\necho "$@" >> '${folder}/calls'\n`, { mode: 0o755 });
    return {
      run: (program: string, args: string[], input = 'y\n') =>
        spawnSync(program, args, { cwd: folder, env: { PATH: folder }, encoding: 'utf8', input }),
      calls: () => (existsSync(join(folder, 'calls')) ? read('calls').toString() : ''),
    };
  }

  before(function () {
    if (process.platform !== 'linux') this.skip();
  });

  it('are not installed where nobody can be asked', () => {
    const { run, calls } = machine();
    const { status, stderr } = run(process.execPath, ['needs.mjs']);
    assert.deepEqual([status, calls()], [1, '']);
    assert.match(stderr, /^Searching needs ripgrep\..*--install-system-packages/);
  });

  it('are installed with the flag', () => {
    const { run, calls } = machine();
    assert.equal(run(process.execPath, ['needs.mjs', '--install-system-packages']).status, 0);
    assert.match(calls(), /^install .* ripgrep$/m);
  });

  it('are installed on a terminal only after a yes', function () {
    const terminal = findProgram('script') ?? this.skip();
    for (const answer of ['\n', 'no\n', 'y\n']) {
      const { run, calls } = machine();
      const { stdout } = run(terminal, ['-qec', `'${process.execPath}' needs.mjs`, '/dev/null'], answer);
      assert.match(stdout, /Install with apt-get\? \[y\/N\]/);
      assert.equal(calls().includes('ripgrep'), answer === 'y\n');
    }
  });
});

describe('the log of npm start', () => {
  it('hides what programs print until one fails', () => {
    const { folder, read } = project({
      'start.mjs': `import { logTo, node } from ${moduleUrl('commands')};
        logTo('logs/start.log');
        node(['-e', 'for (let i = 0; i < 99; i++) console.log("chatter", i)']);
        node(['-e', 'console.error("the" + " cause"); process.exit(1)']);`,
    });
    const { status, stdout, stderr } = spawnSync(process.execPath, ['start.mjs'], { cwd: folder, encoding: 'utf8' });
    assert.deepEqual([status, stdout], [1, '']);
    assert.match(stderr, /the cause\n\nFailed: .*\nThe whole log is in logs.start\.log\n$/);
    assert.doesNotMatch(stderr, /chatter 0/);
    assert.match(read('logs/start.log').toString(), /^chatter 0\n/);
  });
});

describe('a VS Code profile', () => {
  it('has telemetry off, whether it is new or old', () => {
    const { folder, read } = project({ 'old/User/settings.json': '// Mine.\n{\n  "a": 2\n}' });
    for (const name of ['new', 'old', 'old']) prepareProfile(join(folder, name), { a: 1 });
    const off = { 'telemetry.telemetryLevel': 'off' };
    assert.deepEqual(JSON.parse(read('new/User/settings.json').toString()), { a: 1, ...off });
    assert.equal(
      read('old/User/settings.json').toString(),
      '// Mine.\n{\n  "telemetry.telemetryLevel": "off",\n  "a": 2\n}',
    );
  });
});
