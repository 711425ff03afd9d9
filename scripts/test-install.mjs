// Installs the package outside the checkout, from its tarball and from a git URL, and uses it there.
// The git URL gives the last commit, not the working tree.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import './ensure-installed.mjs';
import { ROOT } from './vscode/commands.mjs';
import { requirePackages } from './vscode/system-packages.mjs';

const PROTOCOL = 'global protocol Hello(reliable role A, role B) { hello() from A to B; }';
const CONSUMER = `import { check, parse, type FileReport } from 'crashstop';
import { serve } from 'crashstop/hub';
import { SessionError } from 'crashstop/runtime';
import { explore } from 'crashstop/testing';
import { Hello } from './hello.js';
void serve().then(async (hub) => {
  const { done } = hub.open(Hello);
  await hub.close();
  const { runs } = await explore(Hello, { A: (a) => a.send('B', 'hello'), B: async (b) => (await b.receive('A')).next });
  console.log(runs, await done.catch((error) => error instanceof SessionError));
});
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
  crashstop('generate', 'hello.mpst', '--out', 'hello.ts');
  node(
    folder,
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'node16',
    'esm.mts',
    'commonjs.cts',
  );
  for (const program of ['esm.mjs', 'commonjs.cjs']) assert.equal(node(folder, program), 'Hello holds\n2 true\n');
  console.log(`The command, the API and the runtime work when installed from the ${name}.`);
}

async function tryExample(tarball) {
  const folder = join(scratch, 'shop');
  cpSync(join(scratch, 'tarball/node_modules/crashstop/examples/shop'), folder, { recursive: true });
  npm(folder, 'install', '--prefer-offline', '--include=dev', tarball);
  npm(folder, 'test');
  // Imported late: on a fresh clone its dependencies are not there when this module is linked.
  await (await import('./try-shop.mjs')).tryShop(folder);
  console.log('The shop recovers in Chromium when its payment process is killed.');
}

try {
  requirePackages(['chromium'], 'Trying the example in a browser');
  npm(ROOT, 'pack', '--silent', '--pack-destination', scratch);
  const tarball = join(scratch, readdirSync(scratch)[0]);
  tryInstalling('tarball', tarball);
  await tryExample(tarball);
  tryInstalling('git URL', `git+${pathToFileURL(ROOT)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
