// Installs the package outside the checkout, from its tarball and from a git URL, and uses it there.
// The git URL gives the last commit, not the working tree.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import './ensure-installed.mjs';
import { ROOT } from './vscode/commands.mjs';

const PROTOCOL = 'global protocol Hello(reliable role A, role B) { hello() from A to B; }';
const CONSUMER = `import { check, parse, type FileReport } from 'crashstop';
const text = ${JSON.stringify(PROTOCOL)};
const report: FileReport = check(text, { properties: ['safe'] });
console.log(parse(text).protocols[0].name, report.protocols[0].properties.safe?.verdict);`;

const scratch = mkdtempSync(join(tmpdir(), 'crashstop install '));
const node = (cwd, ...args) =>
  execFileSync(process.execPath, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
const npm = (cwd, ...args) => node(cwd, process.env.npm_execpath, ...args);

function tryInstalling(name, source) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  const files = {
    'package.json': '{ "private": true }',
    'hello.mpst': PROTOCOL,
    'esm.mts': CONSUMER,
    'commonjs.cts': CONSUMER,
  };
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  npm(folder, 'install', '--prefer-offline', source);

  const crashstop = (...args) => npm(folder, 'exec', '--no', '--', 'crashstop', ...args);
  assert.equal(
    JSON.parse(crashstop('check', 'hello.mpst', '--format', 'json')).files[0].protocols[0].properties.live.verdict,
    'holds',
  );
  assert.match(crashstop('export', 'hello.mpst', '--to', 'svg'), /<svg/);
  node(
    folder,
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'node16',
    'esm.mts',
    'commonjs.cts',
  );
  for (const program of ['esm.mjs', 'commonjs.cjs']) assert.equal(node(folder, program), 'Hello holds\n');
  console.log(`The command and the API work when installed from the ${name}.`);
}

try {
  npm(ROOT, 'pack', '--silent', '--pack-destination', scratch);
  tryInstalling('tarball', join(scratch, readdirSync(scratch)[0]));
  tryInstalling('git URL', `git+${pathToFileURL(ROOT)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
