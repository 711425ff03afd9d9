// Tests the extension in real VS Code: mocha inside the extension host, then a browser that drives the installed .vsix.
// With --desktop, and on Windows, only the first runs, in a desktop VS Code that `vscode-test` downloads.
import './ensure-installed.mjs';
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { npm, ROOT } from './vscode/commands.mjs';
import { packageExtension } from './vscode/extension.mjs';
import { prepareProfile } from './vscode/profile.mjs';
import { CONSENT_OPTION } from './vscode/system-packages.mjs';

const { desktop } = parseArgs({
  options: { desktop: { type: 'boolean', default: process.platform === 'win32' }, ...CONSENT_OPTION },
}).values;
const exec = (...args) => npm(['exec', '--no', '--', ...args]);

// Imported late: on a fresh clone its dependencies are not there when this module is linked.
if (!desktop) (await import('./vscode/window.mjs')).installWindow();
packageExtension();

const workspace = join(ROOT, '.vscode-test/workspace');
for (const folder of [workspace, join(ROOT, 'client/out/test')]) rmSync(folder, { recursive: true, force: true });
cpSync(join(ROOT, 'examples'), workspace, { recursive: true });
const bundling = [
  '--bundle',
  '--platform=node',
  '--external:vscode',
  '--out-extension:.js=.cjs',
  '--log-level=warning',
];
exec('esbuild', 'client/test/host/*.test.ts', '--outdir=client/out/test', ...bundling);

if (desktop) prepareProfile(join(ROOT, '.vscode-test/user-data'));
exec('vscode-test', '--label', desktop ? 'desktop' : 'browser');
if (!desktop) exec('mocha', '--reporter', 'spec', '--exit', 'client/test/window/*.test.ts');
