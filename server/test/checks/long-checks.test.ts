import assert from 'node:assert/strict';
import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Editor, eventually, useEditor } from '../support/editor.js';
import { slowProtocol } from '../support/slow-protocol.js';

const QUICK = 'global protocol Quick(reliable role A, reliable role B) { m from A to B; }';

describe('a long check', () => {
  const editor = useEditor();

  /** Opens a slow protocol, and waits until its check shows progress. */
  async function underWay(name = 'slow.mpst') {
    const seen = editor().progress.length;
    const document = await editor().open(slowProtocol(), name);
    const { token, value } = await eventually(() =>
      editor()
        .progress.slice(seen)
        .find((event) => event.value.kind === 'begin'),
    );
    const ended = () =>
      eventually(() => editor().progress.some((event) => event.token === token && event.value.kind === 'end'));
    return { document, token, title: value.title, ended };
  }

  it('leaves the server answering, and other files checked', async () => {
    const { document, title } = await underWay();
    assert.equal(title, 'Checking Slow');
    assert.match(await document.hover(document.find('live')), /being checked/);
    assert.notDeepEqual(await document.request('textDocument/completion', { position: document.find('R0_0;') }), []);
    await (await editor().open(QUICK)).checked();
    assert.equal(await document.verdict(), 'checking…');
  });

  it('can be cancelled, and is then unknown', async () => {
    const { document, token, ended } = await underWay();
    await editor().connection.sendNotification('window/workDoneProgress/cancel', { token });
    await ended();
    assert.equal(await (await document.checked()).verdict(), '? unknown');
  });

  it('gives way to a burst of edits and saves, whose last version is what is checked', async () => {
    const { document, ended } = await underWay();
    for (let round = 0; round < 20; round++) {
      void document.change(round % 3 === 0 ? 'protocol {' : slowProtocol(`tick${round}`));
      void document.save();
    }
    await document.change(QUICK);
    await document.save();
    await ended();
    assert.equal(await (await document.checked()).verdict(), '✓ holds');
    assert.deepEqual(await document.diagnostics(), []);
  });

  it('stops when its file is closed or renamed, and leaves no diagnostics behind', async () => {
    const { document, ended } = await underWay();
    renameSync(join(editor().folder, 'slow.mpst'), join(editor().folder, 'moved.mpst'));
    await document.close();
    await editor().connection.sendNotification('workspace/didChangeWatchedFiles', {
      changes: [{ uri: document.uri, type: 3 }],
    });
    await ended();
    assert.deepEqual(editor().published.get(document.uri)?.diagnostics, []);
    assert.deepEqual(await document.lenses(), []);
  });

  it('goes on with the open text when its file is deleted', async () => {
    const { document } = await underWay();
    rmSync(join(editor().folder, 'slow.mpst'));
    await editor().connection.sendNotification('workspace/didChangeWatchedFiles', {
      changes: [{ uri: document.uri, type: 3 }],
    });
    assert.equal(await document.verdict(), 'checking…');
  });
});

describe('a worker that dies', () => {
  // Preloaded in every thread: a worker exits on being given a protocol with the role Fatal.
  const saboteur = `const { parentPort } = require('node:worker_threads');
    const on = parentPort?.on;
    if (on) parentPort.on = (event, listener) => on.call(parentPort, event, (job) => (JSON.stringify(job).includes('Fatal') ? process.exit(1) : listener(job)));`;

  it('gives unknown, and the next check gets a new one', async () => {
    const scratch = new Editor();
    const editor = await new Editor(['--require', new URL(scratch.write('saboteur.cjs', saboteur)).pathname]).start();
    try {
      const document = await (await editor.open(QUICK.replaceAll('B', 'Fatal'))).checked();
      assert.equal(await document.verdict(), '? unknown');
      assert.match(editor.errors.join(), /worker thread stopped/);
      await document.change(QUICK);
      await document.save();
      assert.equal(await (await document.checked()).verdict(), '✓ holds');
    } finally {
      editor.stop();
      scratch.stop();
    }
  });
});
