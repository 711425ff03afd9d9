import { DEFAULT_TIMEOUT_MS, type Property } from '@crashstop/core';
import { countOf, describeSize, settableConstants } from '@crashstop/language';
import { Option, type Command } from 'commander';
import { analysesOf, checkReading, statusOf, type CheckedFile, type CheckFileOptions } from '../check-files.js';
import { eachThatWorks, EXIT, gravest, type ExitStatus } from '../exit.js';
import { expandPaths } from '../files.js';
import {
  limitsOf,
  parseList,
  parseProperty,
  queuesOf,
  reliableOf,
  withBudgetFlag,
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
import { Reader, type Reading } from '../reader.js';
import { mergeSizes, refuseUnknownConstants, sizesOf } from '../sizes.js';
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
  withBudgetFlag(withReliableFlag(command));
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
  const { files, failures } = expandPaths(paths);
  const { timeoutMs = DEFAULT_TIMEOUT_MS, ...limits } = limitsOf(flags);
  const sizes = sizesOf(flags.set);
  const readers = sizes.map((constants) => new Reader({ ...flags, constants, onRead }));
  const readEachSize = (path: string): Reading[] => {
    const first = readers[0].read(path, timeoutMs);
    const varies = !first.file || settableConstants(first.file).some(({ name }) => flags.set?.has(name));
    return [first, ...(varies ? readers.slice(1).map((reader) => reader.read(path, timeoutMs)) : [])];
  };
  const loaded = eachThatWorks(files, readEachSize, ({ message }) => failures.push(message));
  const analyses = analysesOf(loaded.flat());
  refuseUnknownConstants(
    flags.set,
    analyses.map(({ file }) => file),
  );
  const options: CheckFileOptions = {
    ...limits,
    ...queuesOf(flags, analyses),
    timeoutMs,
    properties: flags.properties,
    reliable: reliableOf(flags, analyses),
    maxCrashes: flags.maxCrashes,
    reduction: flags.reduction,
  };
  const checked = loaded.map((readings) => {
    const result = mergeSizes(
      readings.map((reading, index) => ({ size: sizes[index], checked: checkWithProgress(reading, options) })),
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

function checkWithProgress(reading: Reading, options: CheckFileOptions): CheckedFile {
  return withProgress((show) =>
    checkReading(reading, {
      ...options,
      onProgress: (model, states) =>
        show(() => `Checking ${[model.name, describeSize(model)].join(' ').trim()}: ${countOf(states, 'state')}`),
    }),
  );
}
