// Bundles the command line, the language server and their worker into one file that needs nothing but Node.
import { build } from 'esbuild';

await build({
  entryPoints: { crashstop: 'packages/cli/src/main.ts' },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  minify: true,
  logLevel: 'warning',
});
