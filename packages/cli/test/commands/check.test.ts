import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';
import { eventually } from '../../../../server/test/support/editor.js';
import { slowProtocol } from '../../../../server/test/support/slow-protocol.js';
import { BUNDLE, crashstop, project } from '../support/cli.js';

const BROKEN = 'global protocol Ask(reliable role A, role B) {\n  ask() from A to B;\n  answer() from B to A;\n}\n';
const GOOD = BROKEN.replace(', role B', ', reliable role B');
const verdicts = (stdout: string) =>
  Object.entries<{ verdict: string }>(JSON.parse(stdout).files[0].protocols[0].properties).map(
    ([name, { verdict }]) => `${name} ${verdict}`,
  );

describe('crashstop check', () => {
  const { run, folder } = project({
    'broken.mpst': BROKEN,
    'good.mpst': GOOD,
    'slow.mpst': slowProtocol(),
    'notes.txt': '',
    'empty/notes.txt': '',
  });

  it('prints the JSON report', () => {
    const { status, stdout } = run('check', 'broken.mpst', '--format', 'json');
    const {
      version,
      files: [
        {
          file,
          diagnostics: [diagnostic],
          protocols: [protocol],
        },
      ],
    } = JSON.parse(stdout);
    assert.deepEqual([status, version, file, protocol.name], [1, 1, 'broken.mpst', 'Ask']);
    assert.deepEqual(
      [diagnostic.severity, diagnostic.code, diagnostic.range],
      ['error', 'missing-crash-branch', { start: { line: 3, column: 3 }, end: { line: 3, column: 24 } }],
    );
    assert.deepEqual(protocol.properties.safe, {
      verdict: 'fails',
      required: true,
      counterexample: {
        steps: [
          { kind: 'crash', role: 'B' },
          { kind: 'lost', from: 'A', to: 'B', label: 'ask' },
        ],
        loopStart: null,
        roles: ['A'],
      },
    });
    assert.deepEqual(Object.keys(protocol.properties), [
      'safe',
      'deadlock-free',
      'live',
      'terminating',
      'never-terminating',
    ]);
    assert.equal(protocol.properties.terminating.required, false);
  });

  it('takes properties and assumptions from its flags', () => {
    const check = (file: string, ...flags: string[]) => {
      const { status, stdout } = run('check', file, '--format', 'json', '--properties', 'liveness++,safety', ...flags);
      return [status, ...verdicts(stdout)];
    };
    const [holds, fails] = [
      [0, 'safe holds', 'strongly-live holds'],
      [1, 'safe fails', 'strongly-live fails'],
    ];
    assert.deepEqual(check('broken.mpst', '--reliable', 'all'), holds);
    assert.deepEqual(check('broken.mpst', '--max-crashes', '0'), holds);
    assert.deepEqual(check('good.mpst', '--reliable', 'A'), fails);
    assert.deepEqual(check('good.mpst', '--reliable', 'none'), fails);
  });

  it('holds new to a safe protocol, whichever properties are asked for', () => {
    const text = `protocol P(reliable role A, reliable role B) { local A { choice at A { m to B; } or { n to B; } } local B { m from A; } }
      process main() { new s: P; par { send s[A][B] n; } and { receive s[B][A] m; } }`;
    const { status, stdout } = project({ 'a.mpst': text }).run(
      'check',
      'a.mpst',
      '--properties',
      'live',
      '--format',
      'json',
    );
    assert.deepEqual([status, verdicts(stdout)], [1, ['live holds']]);
    assert.match(stdout, /unsafe-protocol/);
  });

  for (const limit of [
    ['--max-states', '1000'],
    ['--timeout', '0.2'],
    ['--max-memory', '1'],
  ]) {
    it(`is unknown, with status 3, past ${limit[0]}`, () => {
      const { status, stdout } = run('check', 'slow.mpst', '--format', 'json', '--no-reduction', ...limit);
      assert.deepEqual([status, verdicts(stdout)[0]], [3, 'safe unknown']);
      assert.ok(stdout.includes(`Raise the limit (\`${limit[0]}\``));
    });
  }

  for (const [args, words] of [
    [['nowhere.mpst'], /cannot read nowhere.mpst: there is no such file/],
    [['notes.txt'], /cannot tell the notation/],
    [['empty'], /has no \.mpst/],
    [['good.mpst', '--reliable', 'Z'], /no role Z/],
    [['good.mpst', '--properties', 'fast'], /no property fast/],
    [['good.mpst', '--max-states', 'many'], /whole number/],
    [['good.mpst', '--max-memory', '2 pints'], /number of megabytes/],
    [[], /missing required argument/],
  ] as const) {
    it(`exits with 2 on check ${args.join(' ')}`, () => {
      const { status, stdout, stderr } = run('check', ...args);
      assert.deepEqual([status, stdout], [2, '']);
      assert.match(stderr, words);
    });
  }

  it('stops reading a file when the time is up, and goes on to the next', () => {
    const long = GOOD.replace('ask() from A to B;', 'ask() from A to B;'.repeat(200_000));
    const { status, stdout } = project({ 'a.mpst': long, 'b.mpst': GOOD }).run(
      'check',
      '.',
      '--timeout',
      '0.5',
      '--format',
      'json',
    );
    const [cut, next] = JSON.parse(stdout).files;
    assert.deepEqual([status, cut.protocols, cut.diagnostics.map(({ code }) => code)], [3, [], ['undecided']]);
    assert.deepEqual([next.diagnostics, next.protocols[0].properties.safe.verdict], [[], 'holds']);
  });

  it('keeps its status when nobody reads its output', async () => {
    const child = spawn(process.execPath, [BUNDLE, 'check', 'good.mpst', 'broken.mpst'], { cwd: folder });
    child.stdout.destroy();
    child.stderr.destroy();
    assert.deepEqual(await once(child, 'exit'), [1, null]);
  });

  it('says that classic Scribble was checked with every role reliable, in each format', () => {
    const { run } = project({ 'a.scr': BROKEN.replace('reliable ', '') });
    for (const format of ['text', 'json', 'sarif']) {
      const { status, stdout } = run('check', 'a.scr', '--format', format);
      assert.deepEqual([status, stdout.match(/Every role was taken to be reliable.*--reliable/g)?.length], [0, 1]);
    }
    assert.doesNotMatch(run('check', 'a.scr', '--reliable', 'B').stdout, /taken to be reliable/);
  });

  it('goes on past an unreadable file, and through folders', () => {
    const { status, stdout } = project({
      'a/x.mpst': GOOD,
      'a/b/y.ctx': '',
      'a/node_modules/z.mpst': '?',
      'a/.git/z.mpst': '?',
    }).run('check', 'gone.mpst', 'a', 'a/x.mpst', '--format', 'json');
    assert.deepEqual([status, JSON.parse(stdout).files.map(({ file }) => file)], [2, ['a/b/y.ctx', 'a/x.mpst']]);
  });

  it('colours only a terminal, unless told to', () => {
    assert.ok(!run('check', 'broken.mpst').stdout.includes('\x1b['));
    assert.ok(crashstop(['check', 'broken.mpst'], folder, { FORCE_COLOR: '1' }).stdout.includes('\x1b[31merror'));
  });

  it('puts the carets under wide characters and tabs, and lets no text steer the terminal', () => {
    const { stdout } = project({ 'a.mpst': '\t/* 😀 查 \x1b[2J */ type int;\nprocess p() { }' }).run('check', 'a.mpst');
    assert.deepEqual(stdout.split('\n').slice(1, 3), [
      '  1 |     /* 😀 查 \uFFFD[2J */ type int;',
      `    | ${' '.repeat(26)}^^^`,
    ]);
    assert.match(stdout, /^a\.mpst:1:23:/);
  });

  it('gives the same report for a file however it was saved', () => {
    const text = `// café\n${BROKEN}`;
    const files = {
      'plain.mpst': text,
      'mark.mpst': `\uFEFF${text}`,
      'utf16.mpst': Buffer.from(`\uFEFF${text}`, 'utf16le'),
      'latin1.mpst': Buffer.from(text, 'latin1'),
      'crlf.mpst': text.replaceAll('\n', '\r\n'),
      'cr.mpst': text.replaceAll('\n', '\r'),
      'tabs.mpst': text.replaceAll(' ', '\t'),
      'no-break.mpst': text.replaceAll(' ', '\u00A0'),
      'UPPER.MPST': text,
      'with spaces/größe #1 100%.mpst': text,
    };
    const reports = JSON.parse(project(files).run('check', ...Object.keys(files), '--format', 'json').stdout).files;
    assert.equal(reports.length, Object.keys(files).length);
    const essence = (report) =>
      JSON.stringify(report, (key, value) => (key === 'file' || key === 'milliseconds' ? undefined : value));
    for (const report of reports) assert.equal(essence(report), essence(reports[0]), report.file);
  });

  it('writes SARIF that is valid against the 2.1.0 schema', () => {
    const schema = createRequire(import.meta.url)('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
    const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
    const log = JSON.parse(
      crashstop(['check', 'examples', project({ 'a b.mpst': BROKEN }).folder, '--format', 'sarif']).stdout,
    );
    assert.ok(validate(log), JSON.stringify(validate.errors));
    assert.equal(log.runs[0].results.at(-1).codeFlows[0].threadFlows[0].locations.length, 2);
  });

  it('checks again under --watch when a file or its import changes', async () => {
    const { folder, write } = project({
      'src/main.mpst': 'import "../lib/types.mpst"; process p(x: T) { }',
      'lib/other.mpst': '',
    });
    const child = spawn(process.execPath, [BUNDLE, 'check', 'src', '--watch', '--format', 'json'], { cwd: folder });
    let [stdout, stderr] = ['', ''];
    child.stdout.on('data', (data) => (stdout += data));
    child.stderr.on('data', (data) => (stderr += data));
    const latestCodes = (expected: string) =>
      eventually(
        () => {
          const rounds = stdout.split('\n').slice(0, -1);
          const isWatching = rounds.length > 0 && stderr.split('Watching').length > rounds.length;
          return (
            isWatching &&
            JSON.parse(rounds[rounds.length - 1])
              .files.flatMap(({ diagnostics }) => diagnostics.map(({ code }) => code))
              .join() === expected
          );
        },
        () => stdout + stderr,
      );
    try {
      await latestCodes('missing-import,unknown-name');
      write('lib/types.mpst', 'type T;');
      await latestCodes('');
      write('src/new.mpst', '?');
      await latestCodes('syntax');
      assert.equal(child.exitCode, null);
    } finally {
      child.kill();
    }
  });
});
