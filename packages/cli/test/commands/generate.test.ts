import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { on, once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { compile } from '../../../runtime/test/support/protocols.js';
import { BUNDLE, project, ROOT } from '../support/cli.js';

const hello = (label: string) => `global protocol Hello(reliable role A, role B) { ${label}() from A to B; }`;

function start(folder: string, ...args: string[]) {
  const child = spawn(process.execPath, [BUNDLE, ...args], { cwd: folder });
  const linesOf = (stream: NodeJS.ReadableStream) => {
    const lines = on(createInterface(stream), 'line');
    return async (): Promise<string> => (await lines.next()).value[0];
  };
  return { child, exited: once(child, 'exit'), nextLine: linesOf(child.stdout), nextWarning: linesOf(child.stderr) };
}

describe('crashstop generate', () => {
  it('writes a module, and with --check says whether it is current', () => {
    const { run, read, write } = project({ 'p.mpst': hello('hi') });
    const generate = (...flags: string[]) => run('generate', 'p.mpst', '--out', 'src/p.ts', ...flags).status;
    assert.deepEqual([generate(), generate('--check')], [0, 0]);
    write('p.mpst', hello('bye'));
    assert.equal(generate('--check'), 1);
    assert.match(read('src/p.ts').toString(), /HelloASendsHi/);
  });

  it('replaces an empty file, and never one that it did not write', () => {
    const { run, read } = project({ 'p.mpst': hello('hi'), 'mine.ts': '// Mine.', 'empty.ts': '\n' });
    const generate = (...flags: string[]) => run('generate', 'p.mpst', '--out', ...flags);
    const { status, stderr } = generate('mine.ts');
    assert.match(stderr, /mine\.ts was not written by .* another path/);
    assert.deepEqual([status, generate('mine.ts', '--check').status, generate('empty.ts').status], [2, 1, 0]);
    assert.equal(read('mine.ts').toString(), '// Mine.');
  });

  it('does not write TypeScript into a JavaScript file', () => {
    const { status, stderr } = project({ 'p.mpst': hello('hi') }).run('generate', 'p.mpst', '--out', 'p.mjs');
    assert.deepEqual([status, stderr], [2, 'crashstop: --out takes a TypeScript file, such as p.mts\n']);
  });

  it('shows why it refuses a protocol, and writes nothing', () => {
    const { run, folder } = project({ 'p.mpst': hello('hi').replace('reliable', '') });
    const { status, stderr } = run('generate', 'p.mpst', '--out', 'p.ts');
    assert.match(stderr, /p\.mpst:1:\d+: error\[missing-crash-branch\][^]*Hello fails safe/);
    assert.deepEqual([status, existsSync(join(folder, 'p.ts'))], [1, false]);
  });

  it('keeps the module current with --watch', async () => {
    const { folder, read, write } = project({ 'p.mpst': hello('hi') });
    const { child, nextLine, nextWarning } = start(folder, 'generate', 'p.mpst', '--out', 'p.ts', '--watch');
    try {
      await Promise.all([nextLine(), nextWarning()]);
      write('p.mpst', hello('bye'));
      assert.equal(await nextLine(), 'Wrote p.ts.');
      assert.match(read('p.ts').toString(), /HelloASendsBye/);
      await nextWarning();
      write('p.ts', '// Mine.');
      write('p.mpst', hello('hi'));
      assert.match(await nextWarning(), /p\.ts was not written by/);
      assert.equal(read('p.ts').toString(), '// Mine.');
    } finally {
      child.kill();
    }
  });
});

describe('crashstop hub', () => {
  it('prints the seats and the run, and records it for a diagram', async () => {
    const { folder, run, read } = project({ 'p.mpst': hello('hi') });
    const { exited, nextLine } = start(folder, 'hub', 'p.mpst', '--steps', 'run.json');
    const seats = Object.fromEntries([await nextLine(), await nextLine()].map((line) => line.split(/ +/)));
    const { roles, replay } = compile(hello('hi'));
    await assert.rejects(roles.B.play(seats.B, () => assert.fail('oops')));
    await roles.A.play(seats.A, (state) => state.send('B', 'hi'));
    assert.deepEqual([await nextLine(), await nextLine()], ['1. B crashes', '2. A → B: hi (lost)']);
    assert.equal((await exited)[0], 0);
    replay(JSON.parse(read('run.json').toString()).steps);
    assert.match(run('export', 'p.mpst', '--to', 'mermaid', '--steps', 'run.json').stdout, /sequenceDiagram[^]*lost/);
    assert.match(run('hub', 'p.mpst', '--steps', 'run.json', '--join-ms', '1').stderr, /did not join/);
  });

  it('does not record over a file that holds something else', () => {
    const mine = '{ "steps": ["build"] }';
    const { run, read } = project({ 'p.mpst': hello('hi'), 'mine.json': mine });
    const { status, stderr } = run('hub', 'p.mpst', '--steps', 'mine.json', '--join-ms', '1');
    assert.match(stderr, /mine\.json is not a recorded run/);
    assert.deepEqual([status, read('mine.json').toString()], [2, mine]);
  });
});

describe("the package's runtime", () => {
  it('holds no parser and no checker', () => {
    for (const name of ['runtime.cjs', 'runtime.browser.js', 'hub.cjs', 'testing.cjs']) {
      const sources = readFileSync(join(ROOT, 'dist', name), 'utf8').match(/(?<=^\/\/ )\S+\.[jt]s$/gm) ?? [];
      const isAllowed = (path: string) =>
        /^packages\/(runtime|core\/src\/(model|semantics))\/|node_modules\/ws\//.test(path);
      assert.deepEqual([sources.length > 0, sources.filter((path) => !isAllowed(path))], [true, []], name);
    }
  });
});
