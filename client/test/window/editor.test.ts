import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../../../scripts/vscode/commands.mjs';
import { VSIX } from '../../../scripts/vscode/extension.mjs';
import { launchWindow } from '../../../scripts/vscode/window.mjs';
import { Workbench } from '../../../scripts/vscode/workbench.mjs';

const LONG = `global protocol Long(role A, reliable role B) {
${'  tick() from B to A;\n'.repeat(12)}  choice at A { done() from A to B; } or { crash from A to B; }
  last() from A to B;
}
`;
const PAIR = `global protocol Pair(role A, reliable role B) {
  choice at A { go() from A to B; } or { crash from A to B; }
}
`;
const SIZED = `const N = 1;
global protocol Call(reliable role A, reliable role B[N]) {
  hello() from A to B;
  rule Once: after hello never hello;
}
`;

describe("a split editor on a laptop's screen", function () {
  this.timeout(300_000);
  const folder = mkdtempSync(join(tmpdir(), 'crashstop-workspace-'));
  let window, page, workbench;

  before(async () => {
    // The view takes the focus once it has loaded, which would close the command palette.
    const settings = { 'workbench.quickOpen.closeOnFocusLost': false };
    window = await launchWindow({ vsix: VSIX, settings, viewport: { width: 1366, height: 768 } });
    page = window.page;
    workbench = new Workbench(page);
    writeFileSync(join(folder, 'long.mpst'), LONG);
    writeFileSync(join(folder, 'pair.mpst'), PAIR);
    writeFileSync(join(folder, 'sized.mpst'), SIZED);
    await window.open(folder);
  });

  afterEach(async function () {
    if (this.currentTest.state === 'failed') await page.screenshot({ path: join(ROOT, '.vscode-test/failure.png') });
    await page.keyboard.press('Escape');
    await workbench.command('View: Close All Editors');
  });

  after(async () => {
    await window?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  async function openSplit(name) {
    await workbench.openFile(name);
    await workbench.command('View: Split Editor Right');
    await workbench.focusEditor();
  }

  it('ticks each step of the walkthrough as the user does it', async () => {
    const ticked = (step) => page.locator(`[data-done-step-id$="#${step}"].complete`).waitFor({ state: 'attached' });
    const openWalkthrough = async () => {
      await workbench.command('Welcome: Open Walkthrough');
      await workbench.pick('Get started with crashstop');
    };
    await openWalkthrough();
    await page.getByRole('button', { name: 'Open a sample' }).click();
    await ticked('open');
    const lens = (title) => page.locator('.codelens-decoration a', { hasText: title });
    await lens('✗ fails').click();
    await ticked('trace');
    await page.keyboard.press('Escape');
    await workbench.command('crashstop: Handle all crashes');
    await lens('✓').first().waitFor();
    await ticked('fix');
    await lens('Simulate').click();
    await ticked('simulate');
    await page.locator('.tab', { hasText: 'Untitled-1' }).click();
    await workbench.command('View: Revert and Close Editor');
  });

  it('has room for every lens, and for Quick Fix in the hover of a long run', async () => {
    await openSplit('long.mpst');
    await workbench.status('fails').waitFor();
    const last = await workbench.lens('✗ fails').boundingBox();
    assert.ok(last.x + last.width < (await workbench.editor.locator('.minimap').boundingBox()).x);
    assert.match(await workbench.lens('✗ fails').getAttribute('title'), /✗ safe\n✗ deadlock-free/);

    await workbench.goTo('last()');
    await workbench.showHover();
    const hover = page.locator('.monaco-hover', { hasText: 'This breaks' });
    const [fix, box] = [await hover.getByText('Quick Fix').boundingBox(), await hover.boundingBox()];
    assert.ok(fix.y + fix.height <= box.y + box.height);
    assert.equal((await hover.textContent()).match(/waits for/g).length, 1);
  });

  it("tries another size, walks through the rule that it breaks, and goes back to the file's", async () => {
    await openSplit('sized.mpst');
    await workbench.lens('Checked for N = 1').click();
    await page.getByText('Check with this value for N').waitFor();
    await page.keyboard.type('2\n');
    await workbench.status('fails for N = 2').waitFor();
    await workbench.lens('✗ broken').click();
    await page.locator('.quick-input-list', { hasText: '2. A → B[2]: hello' }).waitFor();
    await page.keyboard.press('Escape');
    await workbench.lens('Back to').click();
    await workbench.status('holds for N = 1').waitFor();
  });

  it('takes Enter after a brace or a semicolon for a new line, and follows the text in the status bar', async () => {
    await openSplit('pair.mpst');
    await workbench.status('holds').waitFor();
    await page.keyboard.press('ControlOrMeta+End');
    await page.keyboard.press('Enter');
    await workbench.status('stale').waitFor();
    await page.keyboard.type('process b(c: Pair@B) {\nreceive c[A] ');
    await page.locator('.suggest-widget.visible').waitFor();
    await page.keyboard.type('{\ngo { } crash { }', { delay: 100 });
    await page.keyboard.press('ControlOrMeta+s');
    await workbench.status('holds').waitFor();
    assert.match(
      readFileSync(join(folder, 'pair.mpst'), 'utf8'),
      /receive c\[A\] \{\n {4}go \{ \} crash \{ \}\n {2}\}/,
    );
  });
});
