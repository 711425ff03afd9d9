import { join } from 'node:path';
import { node, npm, ROOT } from './commands.mjs';

export const EXTENSION = join(ROOT, 'client');
export const VSIX = join(ROOT, 'crashstop.vsix');

export function buildExtension() {
  npm(['run', '--silent', 'build']);
  node([join(EXTENSION, 'build.mjs')]);
}

export async function packageExtension() {
  buildExtension();
  // Imported late: on a fresh clone it is not there when this module is linked.
  const { createVSIX } = await import('@vscode/vsce');
  await createVSIX({ cwd: EXTENSION, packagePath: VSIX, dependencies: false, allowMissingRepository: true });
}
