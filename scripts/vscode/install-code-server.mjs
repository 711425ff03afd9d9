// code-server is VS Code served to a browser. It comes from npm, so it can be had where VS Code's own download cannot.
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fail, findProgram, npm } from './commands.mjs';
import { requirePackages } from './system-packages.mjs';

/** The last release that runs on Node 20. */
const VERSION = '4.100.3';

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'crashstop');
// Its native modules are compiled for one version of Node.
const HOME = join(CACHE, `code-server-${VERSION}-${process.arch}-abi${process.versions.modules}`);
const VSCODE = 'node_modules/code-server/lib/vscode';

export const CODE_SERVER = join(HOME, 'node_modules/code-server/out/node/entry.js');

/** Installs code-server in the user's cache folder, which all checkouts share, unless it is there. */
export function installCodeServer() {
  if (process.platform === 'win32') fail('code-server does not run on Windows. Install VS Code, or use WSL.');
  if (!existsSync(HOME)) download();
  linkRipgrep();
}

function download() {
  requirePackages(['python3', 'make', 'g++'], 'Building code-server');
  console.log(`Installing code-server ${VERSION} in ${HOME}. This happens once, and takes a minute or two.`);
  mkdirSync(CACHE, { recursive: true });
  // Built aside and moved into place, so that an interrupted install is never taken for a whole one.
  const draft = mkdtempSync(join(CACHE, 'partial-'));
  process.on('exit', () => rmSync(draft, { recursive: true, force: true }));
  writeFileSync(join(draft, 'package.json'), '{ "private": true }\n');

  // Its own install scripts download binaries, so they are skipped, and the modules that it needs are compiled.
  const install = ['install', '--ignore-scripts', '--omit=dev', '--no-audit', '--no-fund', '--loglevel=error'];
  const vscode = join(draft, VSCODE);
  npm([...install, '--save-exact', `code-server@${VERSION}`], { cwd: draft });
  npm(['rebuild', 'argon2'], { cwd: draft, env: { ...process.env, npm_config_build_from_source: 'true' } });
  npm(install, { cwd: vscode });
  npm(install, { cwd: join(vscode, 'extensions') });
  npm(['rebuild', '@vscode/spdlog', 'native-watchdog'], { cwd: vscode });
  link('node_modules', join(vscode, 'node_modules.asar'));
  if (!existsSync(HOME)) renameSync(draft, HOME);
}

function linkRipgrep() {
  const ripgrep = findProgram('rg');
  const path = join(HOME, VSCODE, 'node_modules/@vscode/ripgrep/bin/rg');
  if (ripgrep && !existsSync(path)) link(ripgrep, path);
}

function link(target, path) {
  mkdirSync(dirname(path), { recursive: true });
  rmSync(path, { force: true });
  symlinkSync(target, path);
}
