// A real VS Code window with a throwaway profile: code-server, shown in headless Chromium.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchChromium } from './chromium.mjs';
import { installExtension, startCodeServer, writeSettings } from './code-server.mjs';
import { installCodeServer } from './install-code-server.mjs';
import { requirePackages } from './system-packages.mjs';

const QUIET_SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'files.autoSave': 'off',
  'git.enabled': false,
  'typescript.disableAutomaticTypeAcquisition': true,
};

export function installWindow() {
  requirePackages(['chromium', 'ripgrep', 'fonts-dejavu-core'], 'Driving VS Code in a browser');
  installCodeServer();
}

export async function launchWindow({ vsix, settings, trustWorkspaces, viewport, deviceScaleFactor } = {}) {
  const profile = mkdtempSync(join(tmpdir(), 'crashstop-profile-'));
  process.on('exit', () => rmSync(profile, { recursive: true, force: true, maxRetries: 5 }));
  writeSettings(profile, { ...QUIET_SETTINGS, ...settings });
  if (vsix) installExtension(profile, vsix);
  const server = await startCodeServer(profile, { trustWorkspaces });
  const browser = await launchChromium();
  const page = await browser.newPage({ viewport: viewport ?? { width: 1400, height: 900 }, deviceScaleFactor });
  await page.request.post(`${server.address}/login`, { form: { password: server.password }, maxRedirects: 0 });

  return {
    page,
    /** `paths` maps the workbench's start-up options, such as `openFile`, to paths on this machine. */
    async open(folder, paths = {}) {
      const remote = (path) => `vscode-remote://${new URL(server.address).host}${pathToFileURL(path).pathname}`;
      const payload = JSON.stringify(Object.entries(paths).map(([option, path]) => [option, remote(path)]));
      await page.goto(
        `${server.address}/?folder=${encodeURIComponent(folder)}&payload=${encodeURIComponent(payload)}`,
        {
          timeout: 120_000,
        },
      );
    },
    async close() {
      await browser.close();
      await server.stop();
    },
  };
}
