import { DEFAULT_TIMEOUT_MS, weakestAssumptions, type WeakestAssumptions } from '@crashstop/core';
import { countOf, listOf, type ProtocolModel } from '@crashstop/language';
import { Option, type Command } from 'commander';
import { EXIT, gravest, type ExitStatus } from '../exit.js';
import { loadProtocols } from '../files.js';
import { limitsOf, withLimitFlags, withQueueFlags, type LimitFlags, type QueueFlags } from '../options.js';
import { printable, withProgress } from '../output/terminal.js';
import type { SourceFlags } from '../source-flags.js';

interface AssumptionsFlags extends LimitFlags, QueueFlags, SourceFlags {
  readonly format: 'text' | 'json';
  readonly protocol?: string;
}

export function addAssumptionsCommand(program: Command): void {
  const command = program
    .command('assumptions')
    .description('find which roles must be reliable, and how many crashes a protocol can take')
    .argument('<file>')
    .addOption(new Option('--format <format>', 'how to print the answers').choices(['text', 'json']).default('text'))
    .option('--protocol <name>', 'only this protocol');
  withLimitFlags(withQueueFlags(command), 'give up on each question after this many seconds').action(
    (path: string, flags: AssumptionsFlags) => {
      const { timeoutMs = DEFAULT_TIMEOUT_MS, ...limits } = limitsOf(flags);
      const { models } = loadProtocols(path, flags.protocol, flags);
      const answers = models.map(({ name, protocol, required }) =>
        withProgress((show) =>
          weakestAssumptions(protocol, {
            properties: required,
            ...limits,
            timeoutMs,
            onProgress: () => show(() => `Trying assumptions for ${name}`),
          }),
        ),
      );
      const protocols = answers.map((answer, index) => ({ name: models[index].name, ...answer }));
      const text =
        flags.format === 'json'
          ? JSON.stringify({ version: 1, protocols }, undefined, 2)
          : printable(answers.map((answer, index) => toText(models[index], answer)).join('\n\n'));
      process.stdout.write(`${text}\n`);
      process.exitCode = gravest(answers.map(statusOf));
    },
  );
}

/** An answer is a success, whatever the file assumes now. Only a protocol that no assumption saves is a failure. */
function statusOf({ complete, minimalReliable }: WeakestAssumptions): ExitStatus {
  if (!complete) return EXIT.undecided;
  return minimalReliable.length === 0 ? EXIT.failed : EXIT.ok;
}

function toText(
  { name, required, protocol }: ProtocolModel,
  { minimalReliable, maxCrashes, complete }: WeakestAssumptions,
): string {
  const heading = `For ${name} to be ${listOf(required)}:`;
  if (complete && minimalReliable.length === 0)
    return `${heading}\n  No assumption is enough: it fails even if nothing crashes. \`crashstop check\` shows how.`;
  const now = protocol.roles.filter(({ reliable }) => reliable).map((role) => role.name);
  const isAll = maxCrashes !== 0 && maxCrashes === protocol.roles.length - now.length;
  const crashes = maxCrashes === null ? 'an unknown number of crashes' : countOf(maxCrashes, 'crash', 'crashes');
  return [
    heading,
    ...describeSets(minimalReliable.map((roles) => listOf(roles, 'and', Infinity))),
    `  With ${listOf(now, 'and', Infinity) || 'no role'} reliable, as now, it can take ${crashes}${isAll ? ': every role that may crash' : ''}.`,
    ...(complete ? [] : ['  A limit cut the search short, so weaker assumptions may do too.']),
  ].join('\n');
}

function describeSets(sets: readonly string[]): string[] {
  if (sets.length > 1) return ['  One of these sets must be reliable:', ...sets.map((set) => `    ${set}`)];
  return sets.map((set) =>
    set === '' ? '  No role need be reliable.' : `  ${set} must be reliable, and that is enough.`,
  );
}
