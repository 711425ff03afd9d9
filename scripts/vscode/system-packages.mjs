// What code-server and the browser need from the system.
import { existsSync } from 'node:fs';
import { fail, findProgram, isExecutable, run } from './commands.mjs';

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

/** Installs those of `packages` that are missing, where that takes no password. Returns what is still missing. */
export function tryToInstall(packages) {
  const missing = packages.filter((name) => !IS_PRESENT[name]());
  if (missing.length === 0 || process.getuid?.() !== 0 || !findProgram('apt-get')) return missing;
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  run('apt-get', ['update', '-qq'], { env });
  run('apt-get', ['install', '-qq', '--no-install-recommends', ...missing], { env });
  return [];
}

export function requirePackages(packages, purpose) {
  const missing = tryToInstall(packages);
  if (missing.length === 0) return;
  fail(`${purpose} needs ${missing.join(', ')}. On Debian: sudo apt-get install ${missing.join(' ')}`);
}
