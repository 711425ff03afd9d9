// Builds the extension and opens the examples with it: in the desktop's VS Code, else (or with --browser) in code-server.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { installExtension, startCodeServer, writeSettings } from './vscode/code-server.mjs';
import { fail, findProgram, isExecutable, logTo, ROOT, run } from './vscode/commands.mjs';
import { buildExtension, EXTENSION, packageExtension, VSIX } from './vscode/extension.mjs';
import { installCodeServer } from './vscode/install-code-server.mjs';
import { CONSENT_OPTION, tryToInstall } from './vscode/system-packages.mjs';

const EXAMPLES = join(ROOT, 'examples');
const MAC_VSCODE = '/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code';

function findDesktop() {
  const hasScreen = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  return hasScreen && (findProgram('code', 'code-insiders', 'codium') ?? [MAC_VSCODE].find(isExecutable));
}

async function serve(port) {
  if (tryToInstall(['ripgrep'], 'Searching in files').length > 0)
    console.log('ripgrep is not installed, so searching in files will not work.');
  installCodeServer();
  packageExtension();
  const profile = join(ROOT, '.cache/code-server-profile');
  // In a browser VS Code would open on its own tour, and save at every pause in typing.
  writeSettings(profile, {
    'workbench.startupEditor': 'readme',
    'files.autoSave': 'off',
    'typescript.disableAutomaticTypeAcquisition': true,
  });
  console.log('Starting VS Code…');
  installExtension(profile, VSIX);
  const { address, password, exited } = await startCodeServer(profile, { port }).catch((error) => fail(error.message));
  console.log(`\nOpen      ${address}/?folder=${encodeURIComponent(EXAMPLES).replaceAll('%2F', '/')}`);
  console.log(`Password  ${password}\n\nCtrl+C stops it.`);
  await exited;
  fail('code-server has stopped.');
}

const { values } = parseArgs({
  options: { browser: { type: 'boolean' }, port: { type: 'string' }, ...CONSENT_OPTION },
});
logTo(join(ROOT, '.cache/start.log'));
await import('./ensure-installed.mjs');
const desktop = !values.browser && findDesktop();
if (desktop) {
  buildExtension();
  console.log('Starting VS Code…');
  run(desktop, ['--new-window', `--extensionDevelopmentPath=${EXTENSION}`, EXAMPLES]);
} else {
  await serve(values.port);
}
