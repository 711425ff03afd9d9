import { DEFAULT_TIMEOUT_MS, describeAssumptions, weakestAssumptions, type WeakestAssumptions } from '@crashstop/core';
import { countOf, describeQueues, describeSize, familyOf, listOf, type ProtocolModel } from '@crashstop/language';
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
      const answers = models.map(({ name, protocol, required, families }) =>
        withProgress((show) =>
          weakestAssumptions(protocol, {
            properties: required,
            rules: true,
            families,
            ...limits,
            timeoutMs,
            onProgress: () => show(() => `Trying assumptions for ${name}`),
          }),
        ),
      );
      const protocols = answers.map(({ minimalReliable, maxCrashes, complete, dashedRules }, index) => ({
        name: models[index].name,
        ...(models[index].constants.size > 0 && { constants: Object.fromEntries(models[index].constants) }),
        minimalReliable,
        maxCrashes,
        complete,
        dashedRules,
      }));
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

function toText(model: ProtocolModel, answer: WeakestAssumptions): string {
  const { name, required, protocol } = model;
  const { minimalReliable, complete, dashedRules } = answer;
  const rules = (protocol.rules ?? []).map((rule) => rule.name);
  const setting = [describeSize(model), describeQueues(protocol)].filter((part) => part !== '').join(', ');
  const heading = `For ${name}${setting && ` (${setting})`} to be ${listOf(required)}${rules.length > 0 ? `, and keep ${listOf(rules)}` : ''}:`;
  const isHopeless = complete && minimalReliable.length === 0;
  const lines = [
    ...(isHopeless
      ? [
          dashedRules
            ? 'No assumption is enough.'
            : 'No assumption is enough: it fails even if nothing crashes. `crashstop check` shows how.',
        ]
      : [...describeSets(describeAssumptions(answer).map(({ text }) => text)), describeBudget(model, answer)]),
    ...(dashedRules ? [`Assumptions under which no run bears out ${listOf(dashedRules, 'or')} are left out.`] : []),
    ...(complete ? [] : ['A limit cut the search short, so weaker assumptions may do too.']),
  ];
  return [heading, ...lines].join('\n  ');
}

function describeBudget({ protocol, families }: ProtocolModel, { maxCrashes, complete }: WeakestAssumptions): string {
  const now = protocol.roles.filter(({ reliable }) => reliable).map((role) => role.name);
  const named = new Set(now.map((role) => (families.has(familyOf(role) ?? '') ? `all of ${familyOf(role)}` : role)));
  const opening = `With ${listOf([...named], 'and', Infinity) || 'no role'} reliable, as now,`;
  if (maxCrashes === null)
    return `${opening} ${complete ? 'no bound on the crashes is enough' : 'it can take an unknown number of crashes'}.`;
  const isAll = maxCrashes !== 0 && maxCrashes === protocol.roles.length - now.length;
  return `${opening} it can take ${countOf(maxCrashes, 'crash', 'crashes')}${isAll ? ': every role that may crash' : ''}.`;
}

function describeSets(sets: readonly string[]): string[] {
  if (sets.length > 1) return ['One of these sets must be reliable:', ...sets.map((set) => `  ${set}`)];
  return sets.map((set) =>
    set === ''
      ? 'No role need be reliable.'
      : `${set.replace(/^(?=all of |any \d)a/, 'A')} must be reliable, and that is enough.`,
  );
}
