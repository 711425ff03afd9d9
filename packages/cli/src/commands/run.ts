import { randomInt } from 'node:crypto';
import {
  DEFAULT_MAX_STEPS,
  describeStep,
  laneName,
  laneStep,
  PROCESS_PROBLEMS,
  runProcess,
  type CrashRequest,
  type ProcessDefinition,
  type Run,
  type RunOutcome,
  type SyntaxId,
} from '@crashstop/core';
import { analyse, isError, isInProcess, listOf, report, type Analysis, type Problem } from '@crashstop/language';
import { InvalidArgumentError, type Command } from 'commander';
import { CommandError, EXIT, gravest, type ExitStatus } from '../exit.js';
import { loadFile, refuseErrors } from '../files.js';
import { parseCount, parsePositiveCount, queuesOf, withQueueFlags, type QueueFlags } from '../options.js';
import { displayPath, findingsToText } from '../output/findings.js';
import { coloursFor, printable, warn } from '../output/terminal.js';
import type { SourceFlags } from '../source-flags.js';

/** Short enough to type again. */
const RANDOM_SEEDS = 1_000_000;

const ENDINGS: Readonly<Record<RunOutcome['kind'], { readonly word: string; readonly status: ExitStatus }>> = {
  finished: { word: 'finished', status: EXIT.ok },
  err: { word: 'err', status: EXIT.failed },
  deadlock: { word: 'deadlock', status: EXIT.failed },
  rule: { word: 'broken rule', status: EXIT.failed },
  fault: { word: 'run-time fault', status: EXIT.failed },
  refused: { word: 'refused', status: EXIT.wrongCall },
  limit: { word: 'step limit', status: EXIT.undecided },
};

interface RunFlags extends SourceFlags, QueueFlags {
  readonly process: string;
  readonly seed?: number;
  readonly crash?: readonly CrashRequest[];
  readonly chaos?: boolean;
  readonly maxSteps: number;
}

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('run a process, with crashes if you like')
    .argument('<file>')
    .option('--process <name>', 'which process; it takes no parameters', 'main')
    .option(
      '--seed <n>',
      'decides the order of steps and the random crashes (default: 0, and a random one with --chaos)',
      parseCount,
    )
    .option(
      '--crash <role@n>',
      'crash this role, or a member as in Voter[2]@1, before its nth send or receive; may be repeated',
      parseCrashes,
    )
    .option('--chaos', 'crash unreliable roles at random')
    .option('--max-steps <n>', 'stop after this many steps', parsePositiveCount, DEFAULT_MAX_STEPS);
  withQueueFlags(command).action((path: string, flags: RunFlags) => void (process.exitCode = run(path, flags)));
}

function run(path: string, flags: RunFlags): ExitStatus {
  const { process: name, crash: crashes, chaos, maxSteps, seed = chaos ? randomInt(RANDOM_SEEDS) : 0 } = flags;
  const analysis = analyse(loadFile(path, flags));
  refuseErrors(path, analysis, (problem) => analysis.processes.expansion.exhausted || !isTypeError(problem));
  const main = processNamed(path, analysis, name.normalize('NFC'));
  const queues = queuesOf(flags, [analysis]);
  // An ill-typed program still runs, since seeing it go wrong explains the error.
  const typeErrors = report(analysis, []).filter(isError);
  process.stderr.write(findingsToText(path, analysis.file, typeErrors, process.stderr));

  const result = runProcess(analysis.processes.program, main, { seed, crashes, chaos, maxSteps, ...queues });
  const place = (at: SyntaxId): string => {
    const {
      uri,
      range: { start },
    } = analysis.processes.map.locate(at);
    return `${displayPath(path, analysis.file, uri)}:${start.line + 1}:${start.character + 1}`;
  };
  const { kind, message, at } = result.outcome;
  printEvents(result);
  if (kind === 'refused') throw new CommandError(at === undefined ? message : `${place(at)}: ${message}`);
  printEnding(result, place);
  if (chaos) console.log(`To repeat this run, add --seed ${seed}.`);
  for (const { role, action } of result.missedCrashes)
    warn(`${role} did not crash: it never came to its send or receive number ${action}`);
  if (chaos && !result.steps.some(({ step }) => step.kind === 'crash'))
    warn('nothing crashed: `reliable` and `tolerates` allow no crash in this run');
  for (const name of overBudget(result))
    warn(`more roles crashed than ${name} tolerates, so its verdicts do not cover this run`);
  if (typeErrors.length > 0) warn(`${path} has type errors`);
  return gravest([ENDINGS[kind].status, typeErrors.length > 0 ? EXIT.failed : EXIT.ok]);
}

/** The protocols of which some session had more crashes than they tolerate. */
function overBudget({ sessions, steps }: Run): Set<string> {
  const spare = sessions.map(({ protocol }) => protocol.maxCrashes ?? Infinity);
  for (const { session, step } of steps) if (step.kind === 'crash') spare[session]--;
  return new Set(sessions.filter((_, index) => spare[index] < 0).map(({ protocol }) => protocol.name));
}

function isTypeError(problem: Problem): boolean {
  return isInProcess(problem) && Object.hasOwn(PROCESS_PROBLEMS, problem.code);
}

function processNamed(path: string, { processes }: Analysis, name: string): ProcessDefinition {
  const visible = processes.visible.flatMap((declaration) => processes.instancesOf(declaration));
  const found = visible.find((definition) => definition.name === name);
  if (found?.parameters.length === 0) return found;
  const runnable = visible.filter(({ parameters }) => parameters.length === 0).map((definition) => definition.name);
  const remedy =
    runnable.length > 0
      ? `choose ${listOf(runnable, 'or')} with --process`
      : 'add a `process main() { … }` that opens a session with `new`';
  throw new CommandError(
    `${found ? `${name} has parameters, so it cannot run by itself` : `${path} has no process ${name}`}; ${remedy}`,
  );
}

function printEvents(result: Run): void {
  const { dim, red } = coloursFor(process.stdout);
  let shown = 0;
  const printStepsUpTo = (count: number): void => {
    for (; shown < count; shown++) {
      const step = laneStep(result, result.steps[shown]);
      console.log((step.kind === 'crash' ? red : dim)(printable(`${shown + 1}. ${describeStep(step)}`)));
    }
  };
  for (const { text, afterSteps } of result.printed) {
    printStepsUpTo(afterSteps);
    console.log(printable(text));
  }
  printStepsUpTo(result.steps.length);
}

function printEnding(result: Run, place: (at: SyntaxId) => string): void {
  const { green, red, yellow } = coloursFor(process.stdout);
  const { kind, message, at } = result.outcome;
  const paint = kind === 'finished' ? green : kind === 'limit' ? yellow : red;
  console.log(
    `${at === undefined ? '' : `${printable(place(at))}: `}${paint(ENDINGS[kind].word)}: ${printable(message)}`,
  );
  const stuck = result.blocked.filter(({ watching }) => !watching);
  for (const { at: where, session, role, description } of stuck.slice(1)) {
    console.log(printable(`  ${place(where)}: ${laneName(result, session, role)} ${description}.`));
  }
}

function parseCrashes(text: string, earlier: readonly CrashRequest[] = []): CrashRequest[] {
  const requests = text.split(',').map((item) => {
    const [, role, action = '1'] = /^(.+?)(?:@([^@]*))?$/.exec(item.trim()) ?? [];
    if (!role || !/^0*[1-9]\d*$/.test(action))
      throw new InvalidArgumentError('Expected a role and a number from 1, as in Server@2.');
    return { role: role.normalize('NFC'), action: Number(action) };
  });
  return [...earlier, ...requests];
}
