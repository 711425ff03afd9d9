// `npm run test:vscode` builds the tests, and copies the examples to the workspace folder.
import { fileURLToPath } from 'node:url';
import { defineConfig } from '@vscode/test-cli';

const suite = {
  files: 'client/out/test/*.test.cjs',
  extensionDevelopmentPath: 'client',
  workspaceFolder: '.vscode-test/workspace',
  mocha: { ui: 'bdd', reporter: 'spec', timeout: 120_000 },
};

export default defineConfig([
  { ...suite, label: 'desktop' },
  {
    ...suite,
    label: 'browser',
    useInstallation: { fromPath: fileURLToPath(new URL('scripts/vscode/test-host.mjs', import.meta.url)) },
  },
]);
