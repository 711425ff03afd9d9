// Uses the example project as its user would: a copy of it, on the installed package, in a real browser.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { launchChromium } from './vscode/chromium.mjs';

/** `folder` holds the project, with its dependencies installed. */
export async function tryShop(folder) {
  const shop = spawn(process.execPath, [process.env.npm_execpath, 'start', '--silent'], {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'inherit'],
    // In a process group of its own, so that its services stop with it.
    detached: true,
  });
  const exited = once(shop, 'exit');
  let browser;
  try {
    let address;
    for await (const line of createInterface(shop.stdout)) if ((address = /http:\S+/.exec(line)?.[0])) break;
    assert.ok(address, 'The shop did not start.');
    browser = await launchChromium();
    const page = await browser.newPage({ viewport: { width: 700, height: 760 } });
    page.setDefaultTimeout(60_000);
    await page.goto(address);
    await shopAround(page);
  } finally {
    await browser?.close();
    if (shop.exitCode === null) process.kill(-shop.pid, 'SIGTERM');
    await exited;
  }
}

async function shopAround(page) {
  const click = (name) => page.getByRole('button', { name }).click();
  const sees = (text) => page.getByText(text).waitFor();

  await click('Order tea');
  await sees('4 tea and 2 coffee');
  await sees('charging 350 cents');
  await click('Kill the payment process');
  await sees('The payment service crashed, so the tea is back on the shelf.');
  await sees('5 tea and 2 coffee');
  await sees('Shop detects that Payment crashed');
  if (process.env.SHOP_SCREENSHOT) await page.screenshot({ path: process.env.SHOP_SCREENSHOT });

  await click('Restart the payment process');
  await page.getByRole('button', { name: 'Kill the payment process' }).waitFor();
  await click('Order coffee');
  await sees('Your coffee is on its way.');
  await sees('5 tea and 1 coffee');
}
