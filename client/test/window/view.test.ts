import assert from 'node:assert/strict';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../../../scripts/vscode/commands.mjs';
import { VSIX } from '../../../scripts/vscode/extension.mjs';
import { launchWindow } from '../../../scripts/vscode/window.mjs';
import { Workbench } from '../../../scripts/vscode/workbench.mjs';

const HOSTILE = '<img src=x onerror=alert(1)>';

const IDLERS = [1, 2, 3, 4, 5, 6, 7, 8].map((number) => `Idler${number}`);
/** Too wide for the view, with the role at fault as far as can be from the last step. */
const WIDE = `protocol Wide(role First, ${IDLERS.map((name) => `role ${name}, `).join('')}role Last) queues 1 {
  rule Quiet: never hello to Last;
  local First { hello to Last; }
  ${IDLERS.map((name) => `local ${name} { }`).join(' ')}
  local Last { hello from First; }
}
`;

describe('the installed .vsix, in a clean profile and an untrusted folder', function () {
  this.timeout(300_000);
  const folder = mkdtempSync(join(tmpdir(), 'crashstop-workspace-'));
  const violations = [];
  let window, page, workbench, view;

  const press = (name) => view.getByRole('button', { name, exact: true }).click();
  const notice = (text) => view.getByRole('status').filter({ hasText: text }).waitFor();
  const position = (text) => view.locator('.caption', { hasText: text }).waitFor();
  const machine = (role) => view.locator('figure', { has: view.locator('b', { hasText: role }) });

  before(async () => {
    cpSync(join(__dirname, 'failover.mpst'), join(folder, 'failover.mpst'));
    cpSync(join(ROOT, 'examples/dns.mpst'), join(folder, 'dns.mpst'));
    writeFileSync(
      join(folder, 'hostile.mpst'),
      `protocol P(role A, role B) {\n  local A { \`${HOSTILE}\` to B; }\n  local B { }\n}\n`,
    );
    writeFileSync(join(folder, 'wide.mpst'), WIDE);
    const settings = { 'security.workspace.trust.startupPrompt': 'never' };
    window = await launchWindow({
      vsix: VSIX,
      trustWorkspaces: false,
      settings,
      viewport: { width: 1800, height: 1000 },
    });
    page = window.page;
    page.on('console', (message) => /Content Security Policy/.test(message.text()) && violations.push(message.text()));
    workbench = new Workbench(page);
    view = workbench.view;
    await window.open(folder);
    await page.locator('.statusbar', { hasText: 'Restricted Mode' }).waitFor();
  });

  afterEach(async function () {
    if (this.currentTest.state === 'failed') await page.screenshot({ path: join(ROOT, '.vscode-test/failure.png') });
    await workbench.command('View: Revert and Close Editor');
    await workbench.command('View: Close All Editors');
    assert.deepEqual(violations, []);
  });

  after(async () => {
    await window?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  async function openView(file, lens) {
    await workbench.openFile(file);
    await workbench.lens(lens).click();
    await view.locator('.lanes svg').waitFor();
  }

  async function pressFor(text, key) {
    for (let left = text.length; left > 0; left--) await page.keyboard.press(key);
  }

  it('opens a counterexample, where a click on a step moves the cursor to its statement', async () => {
    await openView('failover.mpst', 'Counterexample');
    await notice('Backup waits for status from Worker');
    await view.getByRole('option', { name: 'done (lost)' }).click();
    await workbench.cursorReaches(11);
  });

  it('steps through a counterexample from the keyboard, and shows where the roles stand', async () => {
    await openView('failover.mpst', 'Counterexample');
    await view.locator('.scroller:focus').waitFor();
    await page.keyboard.press('Home');
    await page.keyboard.press('ArrowDown');
    await position('Step 1 of 4: Boss → Worker: task');
    await workbench.remarkAppears('done(int) to Boss', 'Worker waits to send done to Boss');
    await machine('Worker').locator('.current', { hasText: '2' }).waitFor();
  });

  it('crashes a role in the simulator, undoes that, and runs to the end', async () => {
    await openView('failover.mpst', 'Simulate');
    await press('Boss → Worker: task');
    await position('Step 1 of 1');
    await press('Boss crashes');
    await machine('Boss').getByText('has crashed').waitFor();
    await press('Worker → Boss: done (lost)');
    await press('Backup detects that Boss crashed');
    await notice('Stuck.');
    for (const steps of [3, 2, 1]) {
      await press('Undo');
      await position(`Step ${steps} of ${steps}`);
    }
    await press('Worker → Boss: done');
    await press('Boss → Backup: dismiss');
    await notice('Finished.');
    await press('Reset');
    await position('At the start');
    await press('Random step');
    await position('Step 1 of 1');
  });

  it('brings a simulation back when the window is reloaded', async () => {
    await openView('failover.mpst', 'Simulate');
    await press('Boss → Worker: task');
    await position('Step 1 of 1');
    await Promise.all([page.waitForEvent('load'), workbench.command('Developer: Reload Window')]);
    await position('Step 1 of 1: Boss → Worker: task');
    await press('Boss crashes');
    await position('Step 2 of 2');
  });

  it('continues from a counterexample in the simulator', async () => {
    await openView('failover.mpst', 'Counterexample');
    await view.getByRole('option', { name: 'Boss → Worker: task' }).click();
    await press('Continue in the simulator');
    await view.getByRole('button', { name: 'Worker → Boss: done' }).waitFor();
  });

  it('follows the file as it is edited, checked and saved', async () => {
    await openView('failover.mpst', 'Counterexample');
    await workbench.goTo('protocol Failover');
    await pressFor('protocol Failover(', 'ArrowRight');
    await page.keyboard.insertText('reliable ');
    await notice('Out of date.');
    await press('Check now');
    await notice('Failover is safe, deadlock-free and live.');
    await workbench.focusEditor();
    await pressFor('reliable ', 'Backspace');
    await page.keyboard.press('ControlOrMeta+s');
    await notice('Failover is not deadlock-free.');
  });

  it('keeps the lane of the role at fault in sight', async () => {
    await openView('wide.mpst', 'Counterexample');
    const [lane, pane] = await Promise.all(
      ['.lanes rect.fault', '.scroller'].map((each) => view.locator(each).boundingBox()),
    );
    assert.ok(lane.x >= pane.x && lane.x + lane.width <= pane.x + pane.width);
  });

  it('shows the queues and the rules as a simulation goes on', async () => {
    await openView('wide.mpst', 'Simulate');
    await press('First sends hello to Last');
    await view.getByRole('group', { name: 'Queues' }).getByText('First → Last hello (full)').waitFor();
    await press('Last receives hello from First');
    await view.getByRole('group', { name: 'Rules' }).getByText('Quiet broken').waitFor();
    await notice('Broken rule.');
  });

  it('runs a process with crashes', async () => {
    await workbench.openFile('dns.mpst');
    await workbench.focusEditor();
    await page.keyboard.press('ControlOrMeta+End');
    await workbench.lens('Run with crashes').click();
    await view.getByRole('option', { name: 'Server crashes' }).waitFor();
    await view.getByRole('option', { name: 'print: 42' }).waitFor();
    await notice('Finished.');
  });

  it("opens the manual at a diagnostic's entry", async () => {
    await workbench.openFile('failover.mpst');
    await workbench.lens('Counterexample').waitFor();
    await workbench.goTo('status(bool) from Worker');
    await page.keyboard.press('ControlOrMeta+k');
    await page.keyboard.press('ControlOrMeta+i');
    await page.locator('.monaco-hover .code-link').click();
    await view.locator('h2#deadlock').waitFor();
    await page.keyboard.press('Escape');
  });

  it('shows a label that looks like HTML as text', async () => {
    await openView('hostile.mpst', 'Simulate');
    await notice(HOSTILE);
    await machine('A').locator('text', { hasText: HOSTILE }).waitFor();
    assert.equal(await view.locator('img').count(), 0);
  });
});
