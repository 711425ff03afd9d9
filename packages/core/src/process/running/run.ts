import { listOf } from '../../model/wording.js';
import { CallFlow } from '../call-flow.js';
import type { ProcessDefinition, Program } from '../program.js';
import { BrokenAssumption, type Hindsight } from './crashes.js';
import { Interpreter } from './interpreter.js';
import { seededRandom } from './random.js';
import type { Run, RunOptions, RunOutcome } from './result.js';
import { RunEnded } from './values.js';

/** Runs a process that has no parameters. It need not be well typed. The same options give the same run. */
export function runProcess(program: Program, main: ProcessDefinition, options: RunOptions = {}): Run {
  const refusal = refusalOf(program, main, options);
  const hindsight: Hindsight = { forbidden: new Set(), deadline: Infinity };
  for (;;) {
    const interpreter = new Interpreter(program, options, hindsight);
    const { transcript, crashes } = interpreter;
    const outcome = refusal ? { kind: 'refused' as const, message: refusal } : attempt(interpreter, main, hindsight);
    if (!outcome) continue;
    const isTooCalm = options.chaos && !transcript.steps.some(({ step }) => step.kind === 'crash');
    if (!isTooCalm || crashes.occasions === 0 || hindsight.deadline === 0)
      return { ...transcript.result(outcome), missedCrashes: [...crashes.missed] };
    // The dice spared everyone, or nobody could crash after the deadline: set an earlier one.
    const before = Math.min(crashes.occasions, hindsight.deadline);
    hindsight.deadline = Math.floor(seededRandom((options.seed ?? 0) + before)() * before);
  }
}

/** Nothing if the run has to start again. */
function attempt(interpreter: Interpreter, main: ProcessDefinition, { forbidden }: Hindsight): RunOutcome | undefined {
  try {
    return interpreter.run(main);
  } catch (error) {
    if (error instanceof RunEnded) return error.outcome;
    if (!(error instanceof BrokenAssumption)) throw error;
    const { cause, message, at } = error;
    if (typeof cause !== 'string')
      return { kind: 'refused', message: `${cause.role} cannot be crashed there. ${message}`, at };
    // Only now is it known that an endpoint which may not crash would go down with the crashed role.
    forbidden.add(cause);
    return undefined;
  }
}

function refusalOf(program: Program, main: ProcessDefinition, { crashes = [] }: RunOptions): string | undefined {
  const statements = new CallFlow(program).reachable(main.body.statements.at(0));
  const roles = statements.flatMap((statement) => (statement.kind === 'new' ? (statement.protocol?.roles ?? []) : []));
  for (const { role: name } of crashes) {
    const named = roles.filter((role) => role.name === name);
    const known = listOf([...new Set(roles.map((role) => role.name))], 'and');
    if (named.length === 0)
      return `No session of ${main.name} has a role ${name}.${known && ` Its roles are ${known}.`}`;
    if (named.every((role) => role.reliable)) return `${name} is reliable, so it cannot be crashed.`;
  }
  return undefined;
}
