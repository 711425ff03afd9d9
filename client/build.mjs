// Fills dist/ with all that the extension runs. The root's `npm run build` must have bundled the server first.
import { cpSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('.', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

const shared = { absWorkingDir: process.cwd(), bundle: true, minify: true, target: 'es2022', logLevel: 'warning' };
await build({
  ...shared,
  entryPoints: ['src/extension.ts'],
  outfile: 'dist/extension.cjs',
  platform: 'node',
  external: ['vscode'],
});
await build({ ...shared, entryPoints: ['src/webview/main.ts', 'src/webview/main.css'], outdir: 'dist/webview' });

cpSync('../dist', 'dist', { recursive: true, filter: (path) => /(dist|crashstop\.cjs|\.md)$/.test(path) });
cpSync('../syntaxes', 'dist/syntaxes', { recursive: true, filter: (path) => !path.endsWith('test') });
cpSync('../examples/broken/missing-crash-branch.mpst', 'dist/sample.mpst');
cpSync('../LICENSE', 'LICENSE');
