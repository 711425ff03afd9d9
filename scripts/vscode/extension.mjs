import { join } from 'node:path';
import { node, npm, ROOT } from './commands.mjs';

export const EXTENSION = join(ROOT, 'client');
export const VSIX = join(ROOT, 'crashstop.vsix');

export function buildExtension() {
  console.log('Building the extension…');
  npm(['run', '--silent', 'build']);
  node([join(EXTENSION, 'build.mjs')]);
}

export function packageExtension() {
  buildExtension();
  const vsce = join(ROOT, 'node_modules/@vscode/vsce/vsce');
  node([vsce, 'package', '--no-dependencies', '--allow-missing-repository', '--out', VSIX], { cwd: EXTENSION });
}
