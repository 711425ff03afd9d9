import type { Property } from '@crashstop/core';
import { analyse, countOf, isError, listOf, modelsToCheck, Workspace, type SourceFile } from '@crashstop/language';
import { pathOfUri, readFromDisk } from '@crashstop/language/node';
import { Option, type Command } from 'commander';
import { checkFile, statusOf, type CheckFileOptions } from '../check-files.js';
import { CommandError, EXIT, gravest, type ExitStatus } from '../exit.js';
import { expandPaths, loadFile } from '../files.js';
import { limitsOf, parseCount, parseList, parseProperty, withLimitFlags, type LimitFlags } from '../options.js';
import { toJsonReport } from '../output/json-report.js';
import { toSarifReport } from '../output/sarif-report.js';
import { warn, withProgress } from '../output/terminal.js';
import { fileToText, summaryToText } from '../output/text-report.js';

interface CheckFlags extends LimitFlags {
  readonly format: 'text' | 'json' | 'sarif';
  readonly properties?: Property[];
  readonly reliable?: string[];
  readonly maxCrashes?: number;
  readonly reduction: boolean;
  readonly watch?: boolean;
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description('report all that the editor would: errors, and the verdicts on each protocol')
    .argument('<paths...>', 'files and folders')
    .addOption(
      new Option('--format <format>', 'how to print the report').choices(['text', 'json', 'sarif']).default('text'),
    )
    .option('--properties <a,b>', "check and require exactly these; mpstk's names work too", (text) =>
      parseList(text).map(parseProperty),
    )
    .option('--reliable <A,B>', "the roles that never crash, in place of the file's; or all, or none", parseList)
    .option('--max-crashes <n>', 'how many roles may crash in one run', parseCount);
  withLimitFlags(command)
    .option('--no-reduction', 'visit every reachable state')
    .option('--watch', 'check again whenever a file changes')
    .action(async (paths: string[], flags: CheckFlags) => {
      if (!flags.watch) {
        process.exitCode = checkPaths(paths, flags, () => undefined);
        return;
      }
      const { watch } = await import('../watch.js');
      await watch(paths, (onRead) => checkPaths(paths, flags, onRead));
    });
}

function checkPaths(paths: readonly string[], flags: CheckFlags, onRead: (path: string) => void): ExitStatus {
  const workspace = new Workspace((uri) => {
    onRead(pathOfUri(uri) ?? uri);
    return readFromDisk(uri);
  });
  const { files, failures } = expandPaths(paths);
  const loaded = files.flatMap((path) => {
    try {
      return [{ path, file: loadFile(path, workspace) }];
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      failures.push(error.message);
      return [];
    }
  });
  const options: CheckFileOptions = {
    ...limitsOf(flags),
    properties: flags.properties,
    reliable: reliableRoles(
      flags.reliable,
      loaded.map(({ file }) => file),
    ),
    maxCrashes: flags.maxCrashes,
    reduction: flags.reduction,
  };
  const checked = loaded.map(({ path, file }) => {
    const result = withProgress((show) =>
      checkFile(path, file, {
        ...options,
        onProgress: ({ name }, states) => show(() => `Checking ${name}: ${countOf(states, 'state')}`),
      }),
    );
    if (flags.format === 'text') process.stdout.write(fileToText(result));
    return result;
  });
  if (flags.format !== 'text') {
    const report = flags.format === 'json' ? toJsonReport(checked) : toSarifReport(checked);
    // One line for each round, so that a program can read a watch line by line.
    process.stdout.write(`${JSON.stringify(report, undefined, flags.watch ? 0 : 2)}\n`);
  } else if (checked.length > 0) {
    process.stdout.write(summaryToText(checked));
  }
  failures.forEach(warn);
  return gravest([...failures.map(() => EXIT.wrongCall), ...checked.map(statusOf)]);
}

/** A misspelt role would silently stay unreliable, so each name must be a role of some protocol. */
function reliableRoles(
  names: readonly string[] | undefined,
  files: readonly SourceFile[],
): CheckFileOptions['reliable'] {
  if (!names) return undefined;
  if (names.length === 1 && (names[0] === 'all' || names[0] === 'none')) return names[0] === 'all' ? 'all' : [];
  const analyses = files.map(analyse);
  const roles = new Set(
    analyses
      .flatMap((analysis) => modelsToCheck(analysis))
      .flatMap(({ protocol }) => protocol.roles.map(({ name }) => name)),
  );
  const unknown = names.filter((name) => !roles.has(name));
  const allRolesAreKnown = roles.size > 0 && !analyses.some(({ problems }) => problems.some(isError));
  if (unknown.length > 0 && allRolesAreKnown)
    throw new CommandError(
      `--reliable: there is no role ${listOf(unknown, 'or')}; the roles are ${listOf([...roles])}`,
    );
  return names;
}
