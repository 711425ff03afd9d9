// Runs `npm ci` unless what the lockfile lists is installed. It must work on a fresh clone, with Node alone.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { npm, ROOT } from './vscode/commands.mjs';

function packagesIn(lockfile) {
  const path = join(ROOT, lockfile);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}

const installed = packagesIn('node_modules/.package-lock.json');
const isMissing = ([path, wanted]) =>
  path.includes('node_modules/') &&
  !wanted.optional &&
  (!installed[path] || installed[path].version !== wanted.version);

if (Object.entries(packagesIn('package-lock.json')).some(isMissing)) {
  console.log('Installing the dependencies…');
  npm(['ci', '--include=dev']);
}
