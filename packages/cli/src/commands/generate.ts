import { mkdirSync } from 'node:fs';
import { dirname, parse, resolve } from 'node:path';
import { generateModule, isReplaceable, type CheckedProtocol, type Refused } from '@crashstop/codegen';
import { check } from '@crashstop/core';
import {
  countOf,
  isError,
  isInProcess,
  notationOfPath,
  report,
  type Analysis,
  type ProtocolModel,
} from '@crashstop/language';
import { describeDiskError, uriOfPath } from '@crashstop/language/node';
import type { Command } from 'commander';
import { CommandError, EXIT } from '../exit.js';
import { existingText, loadProtocols, writeFile } from '../files.js';
import { limitsOf, withLimitFlags, withQueueFlags, type LimitFlags, type QueueFlags } from '../options.js';
import { findingsToText } from '../output/findings.js';
import { printable, withProgress } from '../output/terminal.js';
import type { ReadOptions } from '../reader.js';
import type { SourceFlags } from '../source-flags.js';

export interface ProtocolFlags extends SourceFlags, LimitFlags, QueueFlags {
  readonly protocol?: string;
}

interface GenerateFlags extends ProtocolFlags, Pick<ReadOptions, 'onRead'> {
  readonly out?: string;
  readonly check?: boolean;
  readonly watch?: boolean;
}

export function addGenerateCommand(program: Command): void {
  const command = program
    .command('generate')
    .description('write typed TypeScript endpoints for protocols that pass their checks')
    .argument('<file>')
    .option('--out <path>', 'write here, in place of standard output')
    .option('--protocol <name>', 'only this protocol')
    .option('--check', 'write nothing, and exit with 1 if the file at --out is out of date')
    .option('--watch', 'generate again whenever the file, or one that it imports, changes');
  withLimitFlags(withQueueFlags(command)).action(async (path: string, flags: GenerateFlags) => {
    if (flags.out === undefined && (flags.check || flags.watch))
      throw new CommandError(`--${flags.check ? 'check' : 'watch'} goes with --out`);
    if (flags.out !== undefined && notationOfPath(flags.out))
      throw new CommandError(`--out takes a TypeScript file, and ${flags.out} would be a protocol's`);
    if (flags.out !== undefined && /\.[cm]?js$/.test(flags.out))
      throw new CommandError(`--out takes a TypeScript file, such as ${flags.out.replace(/js$/, 'ts')}`);
    if (!flags.watch) return generate(path, flags);
    const { watch } = await import('../watch.js');
    await watch([path], (onRead) => generate(path, { ...flags, onRead }));
  });
}

function generate(path: string, flags: GenerateFlags): void {
  const { analysis, models } = loadProtocols(path, flags.protocol, flags);
  const { out } = flags;
  const protocols = models.map((model) => checked(model, flags));
  const module = generateModule(analysis, protocols, uriOfPath(resolve(out ?? `${parse(path).name}.ts`)));
  if ('refusal' in module) throw refusal(path, analysis, protocols, module);
  if (out === undefined) {
    process.stdout.write(module.text);
    return;
  }
  const old = existingText(out);
  if (!isReplaceable(old))
    throw new CommandError(
      `${out} was not written by \`crashstop generate\`, so it is left as it is. Give --out another path, or move or delete that file`,
      flags.check ? EXIT.failed : EXIT.wrongCall,
    );
  // Git may have changed the line ends. A file that is current is left alone, so that nothing is rebuilt for it.
  const isCurrent = old.replaceAll('\r\n', '\n') === module.text;
  if (!isCurrent && flags.check) throw new CommandError(`${out} is out of date; generate it again`, EXIT.failed);
  if (!isCurrent) {
    makeFolder(dirname(out));
    writeFile(out, module.text);
  }
  process.stdout.write(printable(isCurrent ? `${out} is up to date.\n` : `Wrote ${out}.\n`));
}

function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw new CommandError(`cannot make the folder ${path}: ${describeDiskError(error)}`);
  }
}

/** With all that a protocol must meet before it is run. */
export function checked(model: ProtocolModel, flags: LimitFlags): CheckedProtocol {
  const result = withProgress((show) =>
    check(model.protocol, {
      ...limitsOf(flags),
      properties: model.required,
      rules: true,
      onProgress: (states) => show(() => `Checking ${model.name}: ${countOf(states, 'state')}`),
    }),
  );
  return { model, result };
}

/** Prints what the checks found, and gives the error that ends the command. */
export function refusal(
  path: string,
  analysis: Analysis,
  protocols: readonly CheckedProtocol[],
  refused: Refused,
): CommandError {
  const findings = report(analysis, protocols).filter(
    (finding) => (isError(finding) && !isInProcess(finding)) || finding.code === 'undecided',
  );
  process.stderr.write(findingsToText(path, analysis.file, findings, process.stderr));
  return new CommandError(refused.refusal, refused.undecided ? EXIT.undecided : EXIT.failed);
}
