import { Worker } from 'node:worker_threads';
import { Option, type Command } from 'commander';
import { exitOnceUnread } from '../exit.js';

export function addLspCommand(program: Command): void {
  program
    .command('lsp')
    .description('run the language server, for any editor')
    .option('--stdio', 'talk on standard input and output (the default)')
    .option('--node-ipc', "talk on Node's IPC channel")
    // Editors pass this, and the connection reads it, to exit when they do.
    .addOption(new Option('--clientProcessId <pid>').hideHelp())
    .action(async ({ nodeIpc }: { nodeIpc?: boolean }) => {
      const [{ startServer }, { createConnection }] = await Promise.all([
        import('@crashstop/server'),
        import('vscode-languageserver/node.js'),
      ]);
      exitOnceUnread();
      startServer(
        nodeIpc ? createConnection() : createConnection(process.stdin, process.stdout),
        () => new Worker(__filename),
      );
    });
}
