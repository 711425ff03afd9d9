import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import noFolderCycles from './scripts/no-folder-cycles.mjs';

const nodeModules = { regex: `^(node:.*|${builtinModules.join('|')})$`, message: 'This layer runs without Node.' };
const editorOrDisk = {
  regex: '^(vscode|vscode-languageserver|langium/node|@crashstop/language/node)$',
  message: 'Talking to an editor or a disk belongs to the server, the command line and language/src/node.',
};
const onlyLayers = (...names) => ({
  regex: `^@crashstop/(?!(${names.join('|')})$)`,
  message: `Imports run one way. This layer may use ${names.join(', ')}.`,
});
const otherPackageSource = { regex: '^\\..*/src/', message: 'Import a package by its name.' };

function forbidImports(folder, ...patterns) {
  return {
    files: [`${folder}/src/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns: [otherPackageSource, ...patterns] }] },
  };
}

export default defineConfig(
  globalIgnores(['**/out/', '**/dist/', '**/generated/', '.cache/', '.vscode-test/']),
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['**/src/**/*.ts'],
    plugins: { crashstop: { rules: { 'no-folder-cycles': noFolderCycles } } },
    rules: {
      'crashstop/no-folder-cycles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': 'error',
    },
  },
  forbidImports('packages/core', { regex: '^[^.]', message: 'The theory imports nothing from outside itself.' }),
  forbidImports('packages/language', nodeModules, editorOrDisk, onlyLayers('core')),
  { ...forbidImports('packages/language', onlyLayers('core')), files: ['packages/language/src/node/*.ts'] },
  forbidImports('packages/ide', nodeModules, editorOrDisk, onlyLayers('core', 'language')),
  forbidImports('packages/repair', nodeModules, editorOrDisk, onlyLayers('core', 'language', 'ide')),
  forbidImports('packages/diagrams', nodeModules, onlyLayers('core')),
  forbidImports('packages/runtime', nodeModules, onlyLayers('core')),
  { ...forbidImports('packages/runtime', onlyLayers('core')), files: ['packages/runtime/src/relay/*.ts'] },
  forbidImports('packages/codegen', editorOrDisk, onlyLayers('core', 'language', 'ide', 'runtime')),
  forbidImports('server', onlyLayers('core', 'language', 'language/node', 'ide', 'repair', 'diagrams', 'codegen')),
  forbidImports('packages/cli'),
  forbidImports('client', onlyLayers('server/protocol'), {
    regex: '^langium',
    message: 'The client holds no language logic.',
  }),
);
