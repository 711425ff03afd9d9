import { DEFAULT_TIMEOUT_MS, type Property } from '@crashstop/core';
import { countOf } from '@crashstop/language';
import { Option, type Command } from 'commander';
import { analysesOf, checkReading, statusOf, type CheckFileOptions } from '../check-files.js';
import { CommandError, EXIT, gravest, type ExitStatus } from '../exit.js';
import { expandPaths } from '../files.js';
import {
  limitsOf,
  parseCount,
  parseList,
  parseProperty,
  queuesOf,
  reliableOf,
  withLimitFlags,
  withQueueFlags,
  withReliableFlag,
  type LimitFlags,
  type QueueFlags,
} from '../options.js';
import { toJsonReport } from '../output/json-report.js';
import { toSarifReport } from '../output/sarif-report.js';
import { warn, withProgress } from '../output/terminal.js';
import { fileToText, summaryToText } from '../output/text-report.js';
import { Reader } from '../reader.js';
import type { SourceFlags } from '../source-flags.js';

interface CheckFlags extends LimitFlags, QueueFlags, SourceFlags {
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
    );
  withReliableFlag(command).option('--max-crashes <n>', 'how many roles may crash in one run', parseCount);
  withLimitFlags(withQueueFlags(command))
    .option('--no-reduction', 'visit every reachable state')
    .option('--watch', 'check again whenever a file changes')
    .action(async (paths: string[], flags: CheckFlags) => {
      if (!flags.watch) {
        process.exitCode = checkPaths(paths, flags, () => undefined);
        return;
      }
      const { watch } = await import('../watch.js');
      await watch(paths, (onRead) => (process.exitCode = checkPaths(paths, flags, onRead)));
    });
}

function checkPaths(paths: readonly string[], flags: CheckFlags, onRead: (path: string) => void): ExitStatus {
  const reader = new Reader({ ...flags, onRead });
  const limits = limitsOf(flags);
  const { files, failures } = expandPaths(paths);
  const loaded = files.flatMap((path) => {
    try {
      return [reader.read(path, limits.timeoutMs ?? DEFAULT_TIMEOUT_MS)];
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      failures.push(error.message);
      return [];
    }
  });
  const options: CheckFileOptions = {
    ...limits,
    ...queuesOf(flags, analysesOf(loaded)),
    properties: flags.properties,
    reliable: reliableOf(flags, analysesOf(loaded)),
    maxCrashes: flags.maxCrashes,
    reduction: flags.reduction,
  };
  const checked = loaded.map((reading) => {
    const result = withProgress((show) =>
      checkReading(reading, {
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
