import {
  memberNamed,
  notesOnRules,
  protocolsToMpst,
  roleToMpst,
  toCtx,
  toMcrl2,
  toPromela,
  type Exported,
  type Refusal,
} from '@crashstop/core';
import {
  exportCounterexample,
  exportMachines,
  LayoutOutOfMemory,
  PICTURE_FORMATS,
  type PictureFormat,
} from '@crashstop/diagrams';
import { listOf, type ProtocolModel } from '@crashstop/language';
import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { CommandError } from '../exit.js';
import { loadProtocols, writeFile } from '../files.js';
import { limitsOf, withLimitFlags, withQueueFlags, type LimitFlags, type QueueFlags } from '../options.js';
import { warn } from '../output/terminal.js';
import type { SourceFlags } from '../source-flags.js';
import { checkedRun, recordedRun } from './export-runs.js';

const FORMATS = ['mpst', 'ctx', 'mcrl2', 'promela', ...PICTURE_FORMATS] as const;

interface OutputFlags extends SourceFlags, QueueFlags {
  readonly protocol?: string;
  readonly out?: string;
}

interface ExportFlags extends OutputFlags, LimitFlags {
  readonly to: (typeof FORMATS)[number];
  readonly trace?: string;
  readonly steps?: string;
}

export function addExportCommands(program: Command): void {
  withOutputFlags(program.command('project').description('write a global protocol as an .mpst protocol of local types'))
    .option('--role <name>', "only this role's or family's local type")
    .action((path: string, flags: OutputFlags & { readonly role?: string }) => {
      const { models } = loadProtocols(path, flags.protocol, flags);
      emit(path, flags, flags.role === undefined ? mpstText(models) : roleText(onlyModel(path, models), flags.role));
    });

  const command = withOutputFlags(
    program.command('export').description('write a protocol in another notation, or as a picture'),
  )
    .addOption(new Option('--to <format>', 'what to write').choices(FORMATS).makeOptionMandatory())
    .option(
      '--trace <name>',
      "for a picture: this property's or rule's counterexample or witness, in place of the state machines",
    )
    .addOption(new Option('--steps <path>', 'for a picture: the run recorded in this JSON file').conflicts('trace'));
  withLimitFlags(command).action(async (path: string, flags: ExportFlags) => {
    if ((flags.trace ?? flags.steps) !== undefined && !(PICTURE_FORMATS as readonly string[]).includes(flags.to)) {
      const flag = flags.trace === undefined ? 'steps' : 'trace';
      throw new CommandError(`--${flag} goes with --to ${listOf(PICTURE_FORMATS, 'or')}`);
    }
    const { models } = loadProtocols(path, flags.protocol, flags);
    emit(
      path,
      flags,
      flags.to === 'mpst' ? mpstText(models) : await exportOne(onlyModel(path, models), flags.to, flags),
    );
  });
}

function withOutputFlags(command: Command): Command {
  return withQueueFlags(
    command
      .argument('<file>')
      .option('--protocol <name>', 'which protocol, where the file has several')
      .option('--out <path>', 'write here, in place of standard output'),
  );
}

async function exportOne(
  model: ProtocolModel,
  format: Exclude<ExportFlags['to'], 'mpst'>,
  flags: ExportFlags,
): Promise<string> {
  const { protocol, name } = model;
  switch (format) {
    case 'ctx':
      return withNotes(unlessRefused(toCtx(protocol, { name })));
    case 'mcrl2': {
      const { model: text, formulas, text: withFormulas } = unlessRefused(toMcrl2(protocol, { name }));
      if (flags.out === undefined) return withFormulas;
      for (const formula of formulas)
        writeFile(`${flags.out.replace(/\.mcrl2$/i, '')}.${formula.name}.mcf`, formula.text);
      return text;
    }
    case 'promela':
      return withNotes(unlessRefused(toPromela(protocol, name)));
    default:
      return picture(model, format, flags);
  }
}

async function picture(model: ProtocolModel, format: PictureFormat, flags: ExportFlags): Promise<string> {
  const { protocol, name } = model;
  const { trace, steps } = flags;
  const shown =
    steps === undefined ? trace !== undefined && checkedRun(model, trace, limitsOf(flags)) : recordedRun(model, steps);
  if (shown) return exportCounterexample(protocol, shown.run, format, shown.title);
  try {
    const { text, notes } = await exportMachines(protocol, format, name);
    return withNotes({ text, notes: [...notes, ...notesOnRules(protocol)] });
  } catch (error) {
    if (!(error instanceof LayoutOutOfMemory)) throw error;
    throw new CommandError(
      `${error.message}. It sets aside about 10 GB of address space, so lift any \`ulimit -v\`; ` +
        'or export to dot or mermaid, which need no layout',
    );
  }
}

function unlessRefused<T extends object>(result: T | Refusal): T {
  if ('refusal' in result) throw new CommandError(result.refusal);
  return result;
}

function withNotes({ text, notes }: Exported): string {
  notes.forEach(warn);
  return text;
}

function mpstText(models: readonly ProtocolModel[]): string {
  return protocolsToMpst(models.map(({ protocol, name, required }) => ({ protocol, name, ensures: required })));
}

function roleText({ protocol, name }: ProtocolModel, wanted: string): string {
  const role = wanted.normalize('NFC');
  const roles = protocol.roles.map((each) => each.name);
  if (!roles.some((each) => each === role || memberNamed(each)?.family === role))
    throw new CommandError(`${name} has no role ${role}; its roles are ${listOf(roles)}`);
  return roleToMpst(protocol, role, name);
}

function onlyModel(path: string, models: readonly ProtocolModel[]): ProtocolModel {
  if (models.length > 1)
    throw new CommandError(
      `${path} has several protocols; choose ${listOf(
        models.map(({ name }) => name),
        'or',
      )} with --protocol`,
    );
  return models[0];
}

function emit(source: string, { out }: OutputFlags, text: string): void {
  if (out === undefined) process.stdout.write(text);
  else if (resolve(out) === resolve(source))
    throw new CommandError(`--out would overwrite ${source}, and lose its comments and processes`);
  else writeFile(out, text);
}
