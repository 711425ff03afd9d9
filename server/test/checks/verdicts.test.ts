import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Diagnostic } from 'vscode-languageserver';
import { TRACE_REQUEST, type TraceResult } from '../../src/protocol.js';
import { eventually, useEditor } from '../support/editor.js';

const BROKEN = `protocol Ask(reliable role Client, role Server) ensures live {
  local Client {
    ask() to Server;
    $0answer() from Server;
  }
  local Server { ask() from Client; answer() to Client; }
}
`;
const LOOPING = `global protocol Spin(reliable role A, reliable role B) ensures terminating {
  go() from A to B;
  rec L { $0ping() from A to B; pong() from B to A; continue L; }
}`;
const hasError = (diagnostics: Diagnostic[]) => diagnostics.some(({ severity }) => severity === 1);

describe('verdicts in the editor', () => {
  const editor = useEditor();

  it('checks on open, and shows a failure on its statement with the trace', async () => {
    const document = await editor().open(BROKEN);
    const [diagnostic, ...others] = await document.diagnostics(hasError);
    assert.deepEqual(others, []);
    assert.equal(diagnostic.code, 'missing-crash-branch');
    assert.equal(document.textAt(diagnostic.range), 'answer() from Server;');
    assert.match(diagnostic.codeDescription?.href ?? '', /diagnostics\.md#missing-crash-branch$/);
    assert.deepEqual(
      diagnostic.relatedInformation?.map(({ message, location }) => [message, document.textAt(location.range)]),
      [
        ['1. Server crashes', 'ask() from Client;'],
        ['2. Client → Server: ask (lost)', 'ask() to Server;'],
      ],
    );
  });

  it('folds the verdicts into one lens after the actions, which leads to the trace', async () => {
    const document = await (await editor().open(BROKEN)).checked();
    assert.deepEqual(await document.lensTitles(), ['Counterexample', 'Simulate', 'Assumptions', '✗ fails']);
    const all = ['✗ safe', '○ deadlock-free: no', '✗ live', '○ terminating: no', '○ never-terminating: no'];
    assert.deepEqual(await document.verdicts(), all);
    assert.ok((await document.hover(document.find('Ask'))).startsWith(all.join('  \n')));
    const trace = await editor().request<TraceResult>(TRACE_REQUEST, await document.lensArgument('✗ fails'));
    assert.deepEqual([trace.steps.length, document.textAt(trace.fault.range)], [2, 'answer() from Server;']);
  });

  it('gives the cause and the linked trace in a hover, with the loop marked', async () => {
    const document = await (await editor().open(LOOPING)).checked();
    assert.equal(
      (await document.hover()).split('\n\n---')[0],
      [
        '**This breaks terminating.** A and B can repeat this for ever, so the protocol may never finish.',
        `1. [A → B: go](${document.uri}#L2,3)`,
        '↻ This loop then repeats for ever:',
        `2. [A → B: ping](${document.uri}#L3,11)\n3. [B → A: pong](${document.uri}#L3,31)`,
      ].join('\n\n'),
    );
  });

  it('sums up the file, and never as holding while any of it is in doubt', async () => {
    const sound = BROKEN.replace('role Server', 'reliable role Server');
    const document = await editor().open(sound);
    await document.status('holds');
    await document.change(`${document.text}\n`);
    assert.deepEqual((await document.status('stale')).protocols[0].lines, []);
    for (const [more, state] of [
      ['process p(c: Ask@Client) { }', 'errors'],
      [LOOPING, 'fails'],
    ]) {
      await document.change((sound + more).replaceAll('$0', ''));
      await document.save();
      await document.checked();
      await document.status(state);
    }
  });

  it('says wherever classic Scribble holds that no role was taken to crash', async () => {
    const document = await editor().open('global protocol $0P(role A, role B) { m() from A to B; }', 'classic.scr');
    assert.equal((await document.status('holds')).proviso, 'if no role crashes');
    assert.equal(await document.verdict(), '✓ holds if no role crashes');
    for (const text of [await document.hover(), (await document.verdicts()).join()])
      assert.match(text, /Every role was taken to be reliable/);
  });

  it('says what a verdict on queues rests on, and when a queue is all that is missing', async () => {
    const swap = (header: string) =>
      `protocol $0Swap(reliable role A, reliable role B) ${header} { local A { m to B; m from B; } local B { m to A; m from A; } }`;
    assert.match((await (await editor().open(swap(''))).diagnostics(hasError))[0].message, /`queues 1`/);
    const document = await editor().open(swap('queues unbounded ensures live'));
    await document.status('holds');
    for (const text of [
      (await document.verdicts()).join(),
      await document.hover(),
      await document.hover(document.find('live')),
    ])
      assert.match(text, /for every capacity/);
  });

  it('is unknown past the limit on memory', async () => {
    await editor().configure({ check: { maxMemory: 0.0001 } });
    const document = await editor().open(LOOPING.replace('go', 'cramped'));
    assert.match((await document.status('unknown')).protocols[0].notes[0], /limit on memory/);
  });

  it('keeps a failure through edits elsewhere, marked stale, until the next check', async () => {
    const document = await (await editor().open(LOOPING)).checked();
    const shown = async () =>
      (await document.diagnostics())
        .filter(({ code }) => code !== 'syntax')
        .map(({ message, range }) => [message.startsWith('(stale) '), document.textAt(range)]);
    const loop = 'ping() from A to B;';
    for (const [from, to] of [
      ['go()', '\nstart()'],
      ['start() from', 'start() fro'],
      ['start() fro', 'begin() from'],
    ]) {
      await document.change(document.text.replace(from, to));
      assert.deepEqual(await shown(), [[true, loop]]);
    }
    await document.save();
    await document.status('fails');
    assert.deepEqual(await shown(), [[false, loop]]);
    await document.change(document.text.replace('continue L;', ''));
    assert.deepEqual(await shown(), [[true, loop]]);
    await document.save();
    await document.status('holds');
    assert.deepEqual(await shown(), []);
  });

  it('shows a missing crash branch once while it is stale, and drops it as soon as it is mended', async () => {
    const document = await (await editor().open(BROKEN)).checked();
    await document.change(document.text.replaceAll('ask()', 'query()'));
    assert.deepEqual(
      (await document.diagnostics()).map(({ severity, message }) => [severity, message.slice(0, 7)]),
      [[1, '(stale)']],
    );
    await document.change(document.text.replace('role Server', 'reliable role Server'));
    assert.deepEqual(await document.diagnostics(), []);
  });

  it('explains a property in a hover', async () => {
    const document = await (await editor().open(BROKEN)).checked();
    assert.match(await document.hover(document.find('live')), /Every role that waits.*It fails here/s);
  });

  it('keeps hostile names as text in a hover', async () => {
    const label = '<img src=x> [a](command:evil) $(zap) *b*';
    const document = await (await editor().open(LOOPING.replace('go', `\`${label}\``))).checked();
    assert.ok((await document.hover()).includes('\\<img src=x\\> \\[a\\](command:evil) \\$(zap) \\*b\\*'));
  });

  it('is out of date after an edit, and never on the wrong line', async () => {
    const document = await (await editor().open(BROKEN)).checked();
    await document.change(`// two more\n// lines\n${document.text}`);
    assert.deepEqual(
      (await document.diagnostics()).map(({ range }) => document.textAt(range)),
      ['answer() from Server;'],
    );
    assert.match(await document.verdict(), /^stale/);

    await document.change(document.text.replaceAll('answer', 'reply'));
    assert.ok(!hasError(await document.diagnostics()));
    await document.save();
    await document.diagnostics(hasError);
  });

  it('has its results back after breaking the syntax, undoing and saving', async () => {
    const document = await (await editor().open(BROKEN)).checked();
    const { text } = document;
    await document.change(text.replace('local Server {', 'local Server'));
    await document.save();
    assert.equal((await document.diagnostics())[0].code, 'syntax');
    assert.deepEqual(
      (await document.lensTitles()).filter((title) => /[✓✗]/.test(title)),
      [],
    );
    await document.change(text);
    await document.save();
    assert.equal(await (await document.checked()).verdict(), '✗ fails');
  });

  it('checks on every change, or never, as the setting says', async () => {
    await editor().configure({ check: { trigger: 'never' } });
    const document = await editor().open(BROKEN);
    await document.save();
    assert.ok(!hasError(await document.diagnostics()));
    assert.match(await document.verdict(), /^not checked/);
    await editor().request('crashstop/check', { uri: document.uri });
    await document.diagnostics(hasError);

    await editor().configure({ check: { trigger: 'onChange' } });
    await document.change(document.text.replace('role Server', 'reliable role Server'));
    await eventually(async () => (await document.verdict()) === '✓ holds');
  });

  it('is unknown past a limit, and tries again once the limit is lifted', async () => {
    await editor().configure({ check: { maxStates: 1 } });
    const document = await (await editor().open(LOOPING.replace('go', 'limited'))).checked();
    assert.equal(await document.verdict(), '? unknown');
    await document.diagnostics((found) => found.some(({ code }) => code === 'undecided'));
    await editor().configure({});
    await eventually(async () => (await document.verdict()) === '✗ fails');
  });

  it('fades a branch that no run takes', async () => {
    const document = await editor().open(
      'protocol P(reliable role A, reliable role B) { local A { m to B; } local B { choice at A { m from A; } or { n from A; } } }',
    );
    const [{ code, severity, tags, range }] = await document.diagnostics((found) => found.length > 0);
    assert.deepEqual([code, severity, tags, document.textAt(range)], ['dead-branch', 4, [1], '{ n from A; }']);
  });

  it('checks an untitled buffer, and mpstk files', async () => {
    for (const document of [
      await editor().open(BROKEN, 'untitled:Untitled-1'),
      await editor().open('!s[p]: q⊕m,\ns[q]: p&m', 'a.CTX'),
    ]) {
      assert.equal((await document.diagnostics(hasError))[0].code, 'missing-crash-branch');
      assert.equal(await document.verdict(), '✗ fails');
    }
  });

  describe('imports', () => {
    const carrying =
      'import "./lib.mpst";\nprotocol P(reliable role A, reliable role B) { local A { m(Q@R) to B; } local B { m(Q@S) from A; } }';
    const library = (second: string) =>
      `protocol Q(role R, role S, role T) { local R { x to T; } local S { ${second} to T; } local T { } }`;

    it('refreshes an importer as the imported file is edited and saved', async () => {
      const imported = await editor().open(library('x'), 'lib.mpst');
      const document = await (await editor().open(carrying)).checked();
      assert.equal(await document.verdict(), '✓ holds');
      await imported.change(library('y'));
      assert.match(await document.verdict(), /^stale/);
      await imported.save();
      assert.equal((await document.diagnostics(hasError))[0].code, 'payload-mismatch');
    });

    it('sums up a file of processes by the safety of the protocols that it starts', async () => {
      editor().write(
        'lib.mpst',
        'protocol Q(reliable role R, reliable role S) { local R { m from S; } local S { m from R; } }',
      );
      const document = await editor().open(
        'import "./lib.mpst"; process main() { new s: Q; par { receive s[R][S] m; } and { receive s[S][R] m; } }',
      );
      const [{ name, lines, notes }] = (await document.status('holds')).protocols;
      assert.deepEqual([name, lines.map(({ text }) => text)], ['Q', ['✓ safe']]);
      assert.match(notes[0], /needs only that it is safe/);
    });

    it('follows an imported file that appears and disappears on disk', async () => {
      const document = await editor().open(carrying);
      assert.equal((await document.diagnostics())[0].code, 'missing-import');
      const uri = editor().write('lib.mpst', library('x'));
      await editor().connection.sendNotification('workspace/didChangeWatchedFiles', { changes: [{ uri, type: 1 }] });
      await document.diagnostics((found) => found.length === 0);
      // No notification this time: not every editor sends one.
      rmSync(join(editor().folder, 'lib.mpst'));
      await document.save();
      assert.equal((await document.diagnostics(hasError))[0].code, 'missing-import');
    });
  });
});

describe('a failure in VS Code, whose hover shows the diagnostic too', () => {
  const editor = useEditor({ initializationOptions: { isExtension: true } });

  it('has a short run in the diagnostic alone', async () => {
    const document = await editor().open(BROKEN);
    assert.equal((await document.diagnostics(hasError))[0].relatedInformation?.length, 2);
    assert.match(await document.hover(), /^\*\*This breaks safe[^.]*\.\*\*$/);
  });

  it('has the crashes and the end of a long run in the hover alone', async () => {
    const document = await editor().open(
      `global protocol P(role A, reliable role B) { ${'m from B to A; '.repeat(20)} $0last from A to B; }`,
    );
    assert.equal((await document.diagnostics(hasError))[0].relatedInformation, undefined);
    assert.equal((await document.hover()).match(/\d+(?=\.\s\[)|…/g)?.join(' '), '1 … 13 14 15 16 17 18 19 20 21');
  });
});
