// Takes the pictures in docs/images, in real VS Code. Run `npm run package` first.
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './commands.mjs';
import { VSIX } from './extension.mjs';
import { installWindow, launchWindow } from './window.mjs';
import { Workbench } from './workbench.mjs';

const SETTINGS = {
  'workbench.activityBar.location': 'hidden',
  'breadcrumbs.enabled': false,
  'editor.minimap.enabled': false,
  'editor.renderLineHighlight': 'none',
  'editor.occurrencesHighlight': 'off',
  'editor.hover.above': false,
};

const parent = mkdtempSync(join(tmpdir(), 'crashstop-screenshots-'));
const folder = join(parent, 'examples');
cpSync(join(ROOT, 'examples'), folder, { recursive: true });
cpSync(join(ROOT, 'client/test/window/failover.mpst'), join(folder, 'failover.mpst'));

installWindow();
const window = await launchWindow({
  vsix: VSIX,
  settings: SETTINGS,
  viewport: { width: 1600, height: 800 },
  deviceScaleFactor: 1.5,
});
const { page } = window;
const workbench = new Workbench(page);

async function shoot(name, { width = 1e4, last } = {}) {
  await page.mouse.move(0, 0);
  await page.waitForTimeout(2000);
  await last?.();
  const { y } = await page.locator('.part.editor').boundingBox();
  await page.screenshot({ path: join(ROOT, 'docs/images', name), clip: { x: 0, y, width, height: 1e4 } });
}

async function moveSplit(x) {
  const { width } = await page.locator('.editor-group-container').first().boundingBox();
  await page.mouse.move(width, 400);
  await page.mouse.down();
  await page.mouse.move(x, 400, { steps: 5 });
  await page.mouse.up();
}

await window.open(folder);
await workbench.openFile('failover.mpst');
await workbench.command('View: Close Primary Side Bar');
await workbench.lens('Counterexample').click();
await workbench.view.locator('.lanes svg').waitFor();
await moveSplit(830);
await workbench.view.locator('.picture .current').first().waitFor();
await shoot('trace.png');

await workbench.command('View: Close All Editors');
await workbench.openFile('rule-broken.mpst');
await workbench.lens('✗ broken').waitFor();
await workbench.goTo('rule Durable');
await page.keyboard.press('ControlOrMeta+ArrowRight');
await page.keyboard.press('ArrowRight');
await shoot('rule.png', {
  width: 1240,
  // Moving the mouse away would close the hover.
  async last() {
    await workbench.showHover();
    await page.locator('.monaco-hover', { hasText: 'Primary crashes' }).waitFor();
    await page.waitForTimeout(1000);
  },
});

await page.keyboard.press('Escape');
await workbench.command('View: Close All Editors');
await workbench.setTheme('Dark Modern');
await workbench.openFile('dns.mpst');
await workbench.lens('Simulate').click();
for (const name of ['Client → Server: query', 'Server crashes', 'Backup detects that Server crashed']) {
  await workbench.view.getByRole('button', { name }).click();
  await workbench.view.locator('.caption', { hasText: name }).waitFor();
}
await workbench.view.locator('.picture .current').first().waitFor();
await shoot('simulator.png');

await window.close();
rmSync(parent, { recursive: true });
