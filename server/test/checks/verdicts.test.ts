import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { CodeLens, Diagnostic } from 'vscode-languageserver';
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

  it('shows each verdict in a lens, and a failed one leads to its trace', async () => {
    const document = await (await editor().open(BROKEN)).checked();
    const lenses = await document.lenses();
    assert.deepEqual(
      lenses.slice(0, 5).map(({ command }) => command?.title),
      ['✗ safe', '○ deadlock-free: no', '✗ live', '○ terminating: no', '○ never-terminating: no'],
    );
    const trace = await editor().request<TraceResult>(
      TRACE_REQUEST,
      (lenses[0] as Required<CodeLens>).command.arguments?.[0],
    );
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
    assert.match((await document.lensTitles())[0], /^out of date/);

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
    assert.equal((await (await document.checked()).lensTitles())[0], '✗ safe');
  });

  it('checks on every change, or never, as the setting says', async () => {
    await editor().configure({ check: { trigger: 'never' } });
    const document = await editor().open(BROKEN);
    await document.save();
    assert.ok(!hasError(await document.diagnostics()));
    assert.match((await document.lensTitles())[0], /^not checked/);
    await editor().request('crashstop/check', { uri: document.uri });
    await document.diagnostics(hasError);

    await editor().configure({ check: { trigger: 'onChange' } });
    await document.change(document.text.replace('role Server', 'reliable role Server'));
    await eventually(async () => (await document.lensTitles())[0] === '✓ safe');
  });

  it('is unknown past a limit, and tries again once the limit is lifted', async () => {
    await editor().configure({ check: { maxStates: 1 } });
    const document = await (await editor().open(LOOPING.replace('go', 'limited'))).checked();
    assert.equal((await document.lensTitles())[0], '? safe: unknown');
    await document.diagnostics((found) => found.some(({ code }) => code === 'undecided'));
    await editor().configure({});
    await eventually(async () => (await document.lensTitles())[0] === '✓ safe');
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
      assert.equal((await document.lensTitles())[0], '✗ safe');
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
      assert.equal((await document.lensTitles())[0], '✓ safe');
      await imported.change(library('y'));
      assert.match((await document.lensTitles())[0], /^out of date/);
      await imported.save();
      assert.equal((await document.diagnostics(hasError))[0].code, 'payload-mismatch');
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
