import {
  analyse,
  fileOf,
  isClassicScribble,
  isError,
  isInProcess,
  listOf,
  protocolAround,
  unguardedReceives,
  type Finding,
  type SourceFile,
} from '@crashstop/language';
import { Budget, fixFile, receivedLabels, siblingLabels, withBranchesTold, type Shortcoming } from '@crashstop/repair';
import type { Command } from 'commander';
import { checkFile, statusOf } from '../check-files.js';
import { CommandError } from '../exit.js';
import { loadFile, refuseErrors, replaceText } from '../files.js';
import {
  limitsOf,
  parseList,
  withBudgetFlag,
  withLimitFlags,
  withQueueFlags,
  withReliableFlag,
  type LimitFlags,
} from '../options.js';
import { findingsToText } from '../output/findings.js';
import { warn, withProgress } from '../output/terminal.js';
import type { SourceFlags } from '../source-flags.js';
import { withAssumptionsWritten, type AssumptionFlags } from '../written-assumptions.js';

interface FixFlags extends AssumptionFlags, LimitFlags, SourceFlags {
  readonly write?: boolean;
  readonly like?: readonly string[];
  readonly all?: boolean;
}

const DEFAULT_TIMEOUT_MS = 30_000;

export function addFixCommand(program: Command): void {
  const command = program
    .command('fix')
    .description('add the missing crash branches, and the recovery that they need')
    .argument('<file>')
    .addHelpText('after', '\n--reliable, --max-crashes, --queues and --volatile are written into the file.')
    .option('--write', 'replace the file, in place of printing it')
    .option('--like <a,b>', 'treat a crash like one of these messages, where one of them could have come', parseList)
    .option(
      '--all',
      'also change runs with no crash: mend unexpected labels and deadlocks, and add messages that a live repair needs',
    );
  withLimitFlags(
    withQueueFlags(withBudgetFlag(withReliableFlag(command))),
    `search for this many seconds for each protocol (default: ${DEFAULT_TIMEOUT_MS / 1000})`,
  ).action(fix);
}

function fix(path: string, flags: FixFlags): void {
  const original = loadFile(path, flags);
  const limits = { ...limitsOf(flags), timeoutMs: limitsOf(flags).timeoutMs ?? DEFAULT_TIMEOUT_MS };
  const told = withBranchesTold(original, new Budget(limits));
  refuseErrors(path, analyse(told?.file ?? original), (problem) => !isInProcess(problem));
  const file = withAssumptionsWritten(told?.file ?? original, path, flags);
  checkLabels(file, flags.like ?? []);
  const { fixed, checked } = withProgress((show) => {
    // The search polls this all along, which makes it the place to show that it is at work.
    const isCancelled = (): boolean => (show(() => `Searching for repairs to ${path}`), false);
    const fixed = fixFile(file, { ...limits, isCancelled, like: flags.like, mends: flags.all });
    return { fixed, checked: checkFile(path, fixed.file, limits) };
  });
  const text = checked.file.textDocument.getText();
  if (flags.write) replaceText(path, text);
  else process.stdout.write(text);

  for (const decision of [...(told?.decisions ?? []), ...fixed.decisions]) process.stderr.write(`${decision}\n`);
  const left = checked.findings.filter(
    (finding) => isError(finding) || finding.failure || finding.code === 'undecided',
  );
  const isUnchanged = checked.file === original;
  if (left.length > 0) warn(`this still fails${isUnchanged ? '' : ', at lines of the new text'}:`);
  else if (isUnchanged && !isClassicScribble(file)) warn(`${path} lacks no crash branch`);
  process.stderr.write(findingsToText(path, checked.file, left, process.stderr));
  for (const shortcoming of fixed.shortcomings)
    warn([shortcoming.problem, ...nextOptions(shortcoming, flags)].join('\n  '));
  if (left.some(({ code }) => code === 'missing-crash-branch')) explainImports(checked.file);
  if (fixed.shortcomings.length === 0 && left.some(mayBeMended))
    warn(
      flags.all
        ? 'no way was found to mend this. `fix` keeps the crash branches that are there: without them, it may find others'
        : '`fix --all` also tries to mend unexpected labels and deadlocks, which changes runs with no crash too',
    );
  if (isClassicScribble(file) && !flags.reliable)
    warn(
      `${path} is classic Scribble, so every role is taken to be reliable. To repair it, say which roles never crash: \`fix --reliable A,B\`, or \`--reliable none\`.`,
    );
  process.exitCode = statusOf(checked);
}

function checkLabels(file: SourceFile, like: readonly string[]): void {
  const known = receivedLabels(file);
  const unknown = like.find((label) => !known.includes(label));
  const useful = analyse(file).protocols.flatMap((model) => siblingLabels(model));
  for (const label of like.filter((each) => known.includes(each) && !useful.includes(each)))
    warn(`--like ${label} stands for no crash: no receive of it lacks a crash branch`);
  if (unknown === undefined) return;
  const others = known.length > 0 ? `; there are ${listOf(known)}` : '';
  throw new CommandError(`--like: no role receives a message ${unknown}${others}`);
}

/** A call is written out to be repaired, which one with indices, or one that swaps roles as it recurs, cannot be. */
function explainImports(file: SourceFile): void {
  const statements = analyse(file).protocols.flatMap((model) =>
    unguardedReceives(model).map(({ statement }) => statement),
  );
  const names = statements.flatMap((statement) =>
    fileOf(statement) === file ? [] : (protocolAround(statement)?.name ?? []),
  );
  for (const name of new Set(names))
    warn(
      `${name} is in another file, which \`fix\` does not edit. Add its crash branches there, or copy it into this file and run \`fix\` again.`,
    );
}

function nextOptions({ likes, suspects, mayNeedReadiness }: Shortcoming, { all }: FixFlags): string[] {
  const flags = likes.map((labels) => `\`--like ${labels}\``);
  const options = [
    likes.length > 0 && `If a crash may count as a message, choose which: ${listOf(flags, 'or')}.`,
    suspects.length > 0 && `It can be done if ${listOf(suspects, 'or')} is reliable.`,
    mayNeedReadiness &&
      (all
        ? 'No messages were found that would help, if they were added.'
        : 'On the text as it was, `fix --all` looks for a repair that adds messages to runs with no crash too.'),
  ].filter((option) => option !== false);
  const reliable = '`crashstop assumptions` says which roles would have to be reliable';
  return options.length > 0 ? options : [`Write the recovery yourself, or assume more: ${reliable}.`];
}

function mayBeMended({ code }: Finding): boolean {
  return code === 'unexpected-label' || code === 'deadlock';
}
