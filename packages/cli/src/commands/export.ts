import { check, protocolsToMpst, roleToMpst, toCtx, toMcrl2, toPromela, type Property } from '@crashstop/core';
import { exportCounterexample, exportMachines, PICTURE_FORMATS } from '@crashstop/diagrams';
import { describeLimit, listOf, type ProtocolModel } from '@crashstop/language';
import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { CommandError, EXIT } from '../exit.js';
import { loadProtocols, writeFile } from '../files.js';
import { limitsOf, parseProperty, withLimitFlags, type LimitFlags } from '../options.js';
import { warn } from '../output/terminal.js';

const FORMATS = ['mpst', 'ctx', 'mcrl2', 'promela', ...PICTURE_FORMATS] as const;

interface OutputFlags {
  readonly protocol?: string;
  readonly out?: string;
}

interface ExportFlags extends OutputFlags, LimitFlags {
  readonly to: (typeof FORMATS)[number];
  readonly trace?: Property;
}

export function addExportCommands(program: Command): void {
  withOutputFlags(program.command('project').description('write a global protocol as an .mpst protocol of local types'))
    .option('--role <name>', "only this role's local type")
    .action((path: string, flags: OutputFlags & { readonly role?: string }) => {
      const { models } = loadProtocols(path, flags.protocol);
      emit(path, flags, flags.role === undefined ? mpstText(models) : roleText(onlyModel(path, models), flags.role));
    });

  const command = withOutputFlags(
    program.command('export').description('write a protocol in another notation, or as a picture'),
  )
    .addOption(new Option('--to <format>', 'what to write').choices(FORMATS).makeOptionMandatory())
    .option(
      '--trace <property>',
      'for a picture: the counterexample to this property, in place of the state machines',
      parseProperty,
    );
  withLimitFlags(command).action(async (path: string, flags: ExportFlags) => {
    const { models } = loadProtocols(path, flags.protocol);
    if (flags.trace && !(PICTURE_FORMATS as readonly string[]).includes(flags.to))
      throw new CommandError(`--trace goes with --to ${listOf(PICTURE_FORMATS, 'or')}`);
    emit(
      path,
      flags,
      flags.to === 'mpst' ? mpstText(models) : await exportOne(onlyModel(path, models), flags.to, flags),
    );
  });
}

function withOutputFlags(command: Command): Command {
  return command
    .argument('<file>')
    .option('--protocol <name>', 'which protocol, where the file has several')
    .option('--out <path>', 'write here, in place of standard output');
}

async function exportOne(
  model: ProtocolModel,
  format: Exclude<ExportFlags['to'], 'mpst'>,
  flags: ExportFlags,
): Promise<string> {
  const { protocol, name } = model;
  switch (format) {
    case 'ctx': {
      const result = toCtx(protocol, { name });
      if ('refusal' in result) throw new CommandError(result.refusal);
      return withNotes(result);
    }
    case 'mcrl2': {
      const { model: text, formulas, text: withFormulas } = toMcrl2(protocol, { name });
      if (flags.out === undefined) return withFormulas;
      for (const formula of formulas)
        writeFile(`${flags.out.replace(/\.mcrl2$/i, '')}.${formula.property}.mcf`, formula.text);
      return text;
    }
    case 'promela':
      return toPromela(protocol, name);
    default: {
      if (!flags.trace) return withNotes(await exportMachines(protocol, format, name));
      const result = check(protocol, { properties: [flags.trace], ...limitsOf(flags) });
      const outcome = result.properties[flags.trace];
      if (outcome?.verdict === 'fails')
        return exportCounterexample(protocol, outcome.counterexample, format, `${name} is not ${flags.trace}`);
      if (outcome?.verdict === 'holds')
        throw new CommandError(`${name} is ${flags.trace}, so there is no counterexample to draw`);
      throw new CommandError(
        `it is unknown whether ${name} is ${flags.trace}: ${describeLimit(result)}`,
        EXIT.undecided,
      );
    }
  }
}

function withNotes({ text, notes }: { readonly text: string; readonly notes: readonly string[] }): string {
  notes.forEach(warn);
  return text;
}

function mpstText(models: readonly ProtocolModel[]): string {
  return protocolsToMpst(models.map(({ protocol, name, required }) => ({ protocol, name, ensures: required })));
}

function roleText({ protocol, name }: ProtocolModel, role: string): string {
  const roles = protocol.roles.map((each) => each.name);
  if (!roles.includes(role)) throw new CommandError(`${name} has no role ${role}; its roles are ${listOf(roles)}`);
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
