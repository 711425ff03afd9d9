import { formatText } from '@crashstop/ide';
import { LIMITS, type SourceFile } from '@crashstop/language';
import { Option, type Command } from 'commander';
import { CommandError, eachThatWorks, EXIT, gravest, type ExitStatus } from '../exit.js';
import { expandPaths, replaceText } from '../files.js';
import { findingsToText } from '../output/findings.js';
import { printable, warn } from '../output/terminal.js';
import { Reader } from '../reader.js';
import { refuseUnknownConstants } from '../sizes.js';
import type { SourceFlags } from '../source-flags.js';

interface FormatFlags extends SourceFlags {
  readonly check?: boolean;
  readonly write?: boolean;
}

export function addFormatCommand(program: Command): void {
  program
    .command('format')
    .description('lay files out in the house style, keeping every comment, and print the result')
    .argument('<paths...>', 'files and folders')
    .addOption(
      new Option('--check', 'list the files that would change, and exit with 1 if there are any').conflicts('write'),
    )
    .option('--write', 'replace the files, and list those that changed')
    .action((paths: string[], flags: FormatFlags) => {
      const { files, failures } = expandPaths(paths);
      const reader = new Reader(flags);
      const statuses: ExitStatus[] = [];
      const onError = ({ message, status }: CommandError): void => {
        warn(message);
        statuses.push(status);
      };
      for (const failure of failures) onError(new CommandError(failure));
      const loaded = eachThatWorks(files, (path) => ({ path, file: reader.load(path) }), onError);
      refuseUnknownConstants(
        flags.set,
        loaded.map(({ file }) => file),
      );
      const formatted = eachThatWorks(loaded, ({ path, file }) => formatFile(path, file, flags), onError);
      process.exitCode = gravest([...statuses, ...formatted]);
    });
}

function formatFile(path: string, file: SourceFile, { check, write }: FormatFlags): ExitStatus {
  if (file.syntaxProblems.length > 0) {
    process.stderr.write(
      findingsToText(path, file, file.syntaxProblems.slice(0, LIMITS.diagnosticsPerFile), process.stderr),
    );
    throw new CommandError(`${path} cannot be formatted until it parses`, EXIT.failed);
  }
  const text = formatText(file);
  if (!check && !write) {
    process.stdout.write(text);
    return EXIT.ok;
  }
  if (text === file.textDocument.getText()) return EXIT.ok;
  if (write) replaceText(path, text);
  process.stdout.write(`${printable(path)}\n`);
  return check ? EXIT.failed : EXIT.ok;
}
