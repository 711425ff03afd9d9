import { listOf } from '../../model/wording.js';
import { CallFlow } from '../call-flow.js';
import type { ProcessDefinition, Program } from '../program.js';
import type { CrashCause } from './crashes.js';
import { BrokenAssumption, Interpreter } from './interpreter.js';
import type { Run, RunOptions } from './result.js';
import { RuntimeFault } from './values.js';

/** Runs a process that has no parameters. It need not be well typed. The same options give the same run. */
export function runProcess(program: Program, main: ProcessDefinition, options: RunOptions = {}): Run {
  const refusal = refusalOf(program, main, options);
  const forbidden = new Set<CrashCause>();
  for (;;) {
    const interpreter = new Interpreter(program, options, forbidden);
    try {
      return refusal ? interpreter.result({ kind: 'refused', message: refusal }) : interpreter.run(main);
    } catch (error) {
      if (error instanceof RuntimeFault)
        return interpreter.result({ kind: 'fault', message: error.message, at: error.at });
      if (!(error instanceof BrokenAssumption)) throw error;
      const { cause, message, at } = error;
      if (typeof cause !== 'string')
        return interpreter.result({
          kind: 'refused',
          message: `${cause.role} cannot be crashed there. ${message}`,
          at,
        });
      // Only now is it known that an endpoint which may not crash would be sent to the crashed role: start again without that crash.
      forbidden.add(cause);
    }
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
