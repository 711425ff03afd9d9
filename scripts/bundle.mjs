// Builds dist/: the command line (with the language server and its worker in the same file), the package's API, and the runtime.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import ts from 'typescript';
import { bundleRuntime } from './bundle-runtime.mjs';

const read = (path) => readFileSync(path, 'utf8');

const { metafile } = await build({
  entryPoints: { crashstop: 'packages/cli/src/main.ts', index: 'packages/cli/src/api.ts' },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  minify: true,
  metafile: true,
  define: { CRASHSTOP_VERSION: JSON.stringify(JSON.parse(read('package.json')).version) },
  logLevel: 'warning',
});

const declarations = ['api-types.ts', 'api.ts'].map(
  (name) => ts.transpileDeclaration(read(join('packages/cli/src', name)), {}).outputText,
);
writeFileSync('dist/index.d.cts', declarations.join('').replace(/^import .*\n/gm, ''));

const inputs = [...Object.keys(metafile.inputs), ...(await bundleRuntime())];

// Each diagnostic links to this page.
copyFileSync('docs/diagnostics.md', 'dist/diagnostics.md');

const bundled = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
const notices = [...bundled].sort().map((folder) => {
  const { name, version, license } = JSON.parse(read(join(folder, 'package.json')));
  const texts = readdirSync(folder)
    .filter((file) => /^licen[cs]e/i.test(file))
    .map((file) => read(join(folder, file)).trim());
  return [`## ${name} ${version} (${license})`, ...texts].join('\n\n');
});
writeFileSync('dist/third-party-notices.md', `# Bundled packages\n\n${notices.join('\n\n')}\n`);
