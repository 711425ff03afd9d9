// Builds the entry points that generated code runs on, each with nothing but what it uses, and their types.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { build } from 'esbuild';
import ts from 'typescript';

const SOURCE = 'packages/runtime/src';
const ENTRIES = ['runtime', 'hub', 'testing'].map((name) => join(SOURCE, `${name}.ts`));

/** Gives the paths of the files that were bundled. */
export async function bundleRuntime() {
  // Not minified: users' stack traces lead through it.
  const shared = { bundle: true, target: 'es2022', logLevel: 'warning', metafile: true };
  const { metafile } = await build({
    ...shared,
    entryPoints: ENTRIES,
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    platform: 'node',
    format: 'cjs',
    external: ['bufferutil', 'utf-8-validate'],
  });
  await build({
    ...shared,
    entryPoints: [ENTRIES[0]],
    outfile: 'dist/runtime.browser.js',
    platform: 'browser',
    format: 'esm',
    alias: { ws: `./${SOURCE}/endpoint/browser-socket.ts` },
  });
  writeTypes();
  return Object.keys(metafile.inputs);
}

function writeTypes() {
  rmSync('dist/types', { recursive: true, force: true });
  const files = new Set(ENTRIES);
  for (const file of files) {
    const { outputText } = ts.transpileDeclaration(readFileSync(file, 'utf8'), {});
    for (const { fileName } of ts.preProcessFile(outputText).importedFiles) {
      if (!fileName.startsWith('.')) throw new Error(`The types of ${file} need ${fileName}, which users do not have.`);
      files.add(join(dirname(file), fileName.replace(/\.js$/, '.ts')));
    }
    const target = join('dist/types', relative(SOURCE, file)).replace(/\.ts$/, '.d.cts');
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, outputText.replace(/\.js(?=['"];$)/gm, '.cjs'));
  }
}
