#!/usr/bin/env node
// Stands in for the desktop's executable under `vscode-test`: takes the same arguments, and runs the tests in code-server.
import { setTimeout } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { fail } from './commands.mjs';
import { launchWindow } from './window.mjs';

const PATIENCE_MINUTES = 15;
const WORKBENCH_CHATTER = /connection token|a socket|builtin extensions|Service Worker|ChatSession|is (un)?responsive/;

const { values, positionals } = parseArgs({ strict: false });
const { extensionDevelopmentPath, extensionTestsPath } = values;

const window = await launchWindow();
setTimeout(PATIENCE_MINUTES * 60_000).then(() => fail(`The tests did not end within ${PATIENCE_MINUTES} minutes.`));
window.page.on('crash', () => fail('The browser crashed.'));
await window.page.exposeFunction('codeAutomationLog', (type, args) => {
  if (type !== 'warn' && !WORKBENCH_CHATTER.test(args[0])) console.log(...args);
});
await window.page.exposeFunction('codeAutomationExit', (code) => {
  window.close().finally(() => process.exit(code));
});
await window.open(positionals[0], { extensionDevelopmentPath, extensionTestsPath });
