import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const nodeModules = { regex: `^(node:.*|${builtinModules.join('|')})$`, message: 'This layer runs without Node.' };
const layers = (...names) => ({
  regex: `^@crashstop/(${names.join('|')})$`,
  message: "Imports run one way: core, language, server, cli. The client sees only the server's protocol.",
});
const otherPackageSource = {
  regex: '/(core|language|cli|server|client)/src/',
  message: 'Import a package by its name.',
};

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
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': 'error',
    },
  },
  forbidImports('packages/core', { regex: '^[^.]', message: 'The theory imports nothing from outside itself.' }),
  forbidImports('packages/language', nodeModules, layers('server', 'cli'), {
    regex: '^(vscode|vscode-languageserver|langium/node)$',
    message: 'Talking to an editor or a disk belongs to the server, the command line and src/node.',
  }),
  { ...forbidImports('packages/language', layers('server', 'cli')), files: ['packages/language/src/node/*.ts'] },
  forbidImports('packages/diagrams', nodeModules, layers('language', 'server', 'cli')),
  forbidImports('server', layers('cli')),
  forbidImports('packages/cli'),
  forbidImports('client', layers('core', 'language', 'server', 'cli'), {
    regex: '^langium',
    message: 'The client holds no language logic.',
  }),
);
