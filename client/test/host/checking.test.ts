import assert from 'node:assert/strict';
import { commands, ConfigurationTarget, window, workspace } from 'vscode';
import {
  closeAll,
  create,
  eventually,
  hasLens,
  hasProblems,
  hoverAt,
  open,
  problemsOf,
  quickFixesAt,
  rangeOf,
  replace,
  write,
} from './editor.js';

const PING = `protocol Ping(reliable role A, reliable role B) {
  local A { ping to B; }
  local B { ping from A; }
}
`;

describe('checking in VS Code', () => {
  afterEach(closeAll);

  it('goes the whole way round: diagnostic, lens, hover, fix, save, clean', async () => {
    const document = await open('broken/missing-crash-branch.mpst');
    await replace(document, 'protocol Lookup', '\nprotocol Lookup');
    await document.save();
    await hasLens(document, /✗ fails/);

    const receive = rangeOf(document, 'answer(int) from Server;');
    await eventually(() => {
      const [problem, ...others] = problemsOf(document);
      assert.deepEqual([problem.code, problem.severity, others], ['missing-crash-branch', 0, []]);
      assert.ok(problem.range.isEqual(receive));
      assert.ok(problem.relatedInformation.some(({ message }) => /^\d\. Server crashes/.test(message)));
    });
    assert.match(await hoverAt(document, receive), /^\*\*This breaks safe, deadlock-free and live\.\*\*$/);

    const fix = (await quickFixesAt(document, receive)).find(({ isPreferred }) => isPreferred);
    assert.ok(await workspace.applyEdit(fix.edit));
    assert.match(document.getText(), /crash from Server;/);
    await hasLens(document, /stale/);

    await document.save();
    await hasLens(document, /✓ holds/);
    await hasProblems(document);
  });

  for (const name of ['dns', 'adder', 'two-buyers', 'negotiate', 'broadcast']) {
    it(`finds the paper's ${name} live, and its processes well typed`, async () => {
      const document = await open(`${name}.mpst`);
      await hasLens(document, /✓ holds/);
      await hasProblems(document);
    });
  }

  for (const [path, language] of [
    ['other-notations/library.scr', 'scribble'],
    ['other-notations/sensor.nuscr', 'scribble'],
    ['other-notations/upload.ctx', 'mpstk'],
    ['other-notations/taxi.global', 'mpstk-global'],
  ]) {
    it(`checks ${path}`, async () => {
      const document = await open(path);
      assert.equal(document.languageId, language);
      await hasLens(document, /✓ holds/);
    });
  }

  it('checks a file with an upper-case extension, a space and an accent in its name', async () => {
    await hasLens(await create('mon protocole é.MPST', PING), /✓ holds/);
  });

  it("checks the walkthrough's sample, which is untitled", async () => {
    await commands.executeCommand('crashstop.openSample');
    await hasLens(window.activeTextEditor.document, /✗ fails/);
  });

  it('waits for "Check protocol" when the trigger is never', async () => {
    const setTrigger = (value) =>
      workspace.getConfiguration('crashstop').update('check.trigger', value, ConfigurationTarget.Global);
    const document = await create('manual.mpst', PING);
    await setTrigger('never');
    try {
      await replace(document, 'ping to B', 'pong to B');
      await hasLens(document, /stale/);
      await document.save();
      await hasLens(document, /stale/);
      await commands.executeCommand('crashstop.check');
      await hasProblems(document, 'unexpected-label');
    } finally {
      await setTrigger(undefined);
    }
  });

  it('follows an imported file that changes on disk', async () => {
    await write('ping.mpst', PING);
    const document = await create(
      'importer.mpst',
      'import "./ping.mpst";\nprocess a(c: Ping@A) { send c[B] pong(); }\n',
    );
    await eventually(() => assert.equal(problemsOf(document).length, 1));
    await write('ping.mpst', PING.replaceAll('ping', 'pong'));
    await hasProblems(document);
  });

  it('keeps a projection current beside its source', async () => {
    const source = await create(
      'global ping.mpst',
      'global protocol G(reliable role A, reliable role B) { hi from A to B; }\n',
    );
    const lens = await hasLens(source, /Project/);
    void commands.executeCommand(lens.command, ...lens.arguments);
    const { document } = await eventually(async () => {
      await commands.executeCommand('workbench.action.acceptSelectedQuickOpenItem');
      return window.visibleTextEditors.find((editor) => editor.document !== source) ?? assert.fail('No second editor');
    });
    assert.equal(document.languageId, 'mpst');
    assert.match(document.getText(), /hi\(\) to B;/);
    await replace(source, 'hi from', 'bye from');
    await eventually(() => assert.match(document.getText(), /bye\(\) to B;/));
  });

  it('walks through a trace, and ends on the step that is picked', async () => {
    const document = await create('walk.mpst', PING.replace('ping to B;', '\n ping to B; pong from B;'));
    const lens = await hasLens(document, /✗ fails/);
    const walk = commands.executeCommand(lens.command, ...lens.arguments);
    await eventually(async () => {
      await commands.executeCommand('workbench.action.acceptSelectedQuickOpenItem');
      assert.ok(window.activeTextEditor.selection.start.isEqual(rangeOf(document, 'ping to B').start));
    });
    await walk;
  });

  it('checks again after the server is restarted', async () => {
    const document = await create('restart.mpst', PING);
    await commands.executeCommand('crashstop.restart');
    await hasLens(document, /✓ holds/);
  });
});
