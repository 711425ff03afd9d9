// Bundles the command line, the language server and their worker into one file that needs nothing but Node.
import { readFileSync } from 'node:fs';
import { build } from 'esbuild';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

await build({
  entryPoints: { crashstop: 'packages/cli/src/main.ts' },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  minify: true,
  define: { CRASHSTOP_VERSION: JSON.stringify(version) },
  logLevel: 'warning',
});
