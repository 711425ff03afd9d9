// What code-server and the browser need from the system.
import { existsSync, readSync, writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { fail, findProgram, isExecutable, run } from './commands.mjs';

const CONSENT_FLAG = 'install-system-packages';

/** For `parseArgs`: the flag that says yes in advance. */
export const CONSENT_OPTION = { [CONSENT_FLAG]: { type: 'boolean' } };

const MAC_CHROME = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';

export function findChromium() {
  return (
    process.env.CHROMIUM_PATH ??
    findProgram('chromium', 'chromium-browser', 'google-chrome') ??
    [MAC_CHROME].find(isExecutable)
  );
}

/** Debian's name for each package, and how to tell that it or its like is there. */
const IS_PRESENT = {
  chromium: findChromium,
  ripgrep: () => findProgram('rg'),
  'fonts-dejavu-core': () => !findProgram('apt-get') || existsSync('/usr/share/fonts/truetype/dejavu'),
  python3: () => findProgram('python3'),
  make: () => findProgram('make'),
  'g++': () => findProgram('g++', 'clang++'),
};

function userAgrees(question) {
  if (process.argv.includes(`--${CONSENT_FLAG}`)) return true;
  if (!isatty(0) || !isatty(2)) return false;
  writeSync(2, `${question} [y/N] `);
  const answer = Buffer.alloc(256);
  return /^y(es)?$/i.test(answer.toString('utf8', 0, readSync(0, answer)).trim());
}

const canInstall = () => process.getuid?.() === 0 && findProgram('apt-get') !== undefined;

/** Installs those of `packages` that are missing, if the user agrees and it takes no password. Returns what is still missing. */
export function tryToInstall(packages, purpose) {
  const missing = packages.filter((name) => !IS_PRESENT[name]());
  if (missing.length === 0 || !canInstall()) return missing;
  if (!userAgrees(`${purpose} needs ${missing.join(', ')}. Install with apt-get?`)) return missing;
  console.log(`Installing ${missing.join(', ')}…`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  run('apt-get', ['update', '-qq'], { env });
  run('apt-get', ['install', '-qq', '--no-install-recommends', ...missing], { env });
  return [];
}

export function requirePackages(packages, purpose) {
  const missing = tryToInstall(packages, purpose);
  if (missing.length === 0) return;
  const remedy = canInstall()
    ? `To have apt-get install what is missing, add \`-- --${CONSENT_FLAG}\` to the npm command.`
    : `On Debian: sudo apt-get install ${missing.join(' ')}`;
  fail(`${purpose} needs ${missing.join(', ')}. ${remedy}`);
}
