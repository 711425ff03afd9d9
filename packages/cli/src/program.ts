import { Command, CommanderError } from 'commander';
import { addAssumptionsCommand } from './commands/assumptions.js';
import { addCheckCommand } from './commands/check.js';
import { addExportCommands } from './commands/export.js';
import { addFixCommand } from './commands/fix.js';
import { addFormatCommand } from './commands/format.js';
import { addGenerateCommand } from './commands/generate.js';
import { addHubCommand } from './commands/hub.js';
import { addLspCommand } from './commands/lsp.js';
import { addRunCommand } from './commands/run.js';
import { CommandError, EXIT } from './exit.js';
import { warn } from './output/terminal.js';
import { addSourceFlags } from './source-flags.js';
import { VERSION } from './version.js';

const COMMANDS: readonly ((program: Command) => void)[] = [
  addCheckCommand,
  addFixCommand,
  addAssumptionsCommand,
  addRunCommand,
  addExportCommands,
  addGenerateCommand,
  addHubCommand,
  addFormatCommand,
  addLspCommand,
];

/** Each command sets `process.exitCode`, or throws a {@link CommandError}. */
export async function runProgram(argv: readonly string[]): Promise<void> {
  // The reader of a pipe may leave early, as `head` does. The command goes on, as its status is still wanted.
  for (const stream of [process.stdout, process.stderr])
    stream.on('error', ({ code }: NodeJS.ErrnoException) => code === 'EPIPE' || process.exit(EXIT.wrongCall));
  const program = new Command('crashstop')
    .description('Design message-passing protocols that survive crashes.')
    .version(VERSION)
    .showHelpAfterError('Add --help to see how to call it.')
    .exitOverride();
  for (const addCommand of COMMANDS) addCommand(program);
  program.commands.filter((command) => command.registeredArguments.length > 0).forEach(addSourceFlags);
  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.wrongCall;
      return;
    }
    warn(error instanceof CommandError ? error.message : `failed through a bug of its own: ${String(error)}`);
    if (process.env.CRASHSTOP_DEBUG) console.error(error);
    process.exitCode = error instanceof CommandError ? error.status : EXIT.wrongCall;
  }
}
