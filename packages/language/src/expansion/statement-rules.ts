import { BASIC_TYPES, CRASH } from '@crashstop/core';
import { AstUtils } from 'langium';
import * as ast from '../generated/ast.js';
import { isGlobal } from '../names/declarations.js';
import { problemAtHead } from '../problems/heads.js';
import { errorAt, type Problem } from '../problems/problem.js';
import { nodesUnder } from '../source/nodes.js';

export const SENT_CRASH =
  '`crash` cannot be sent: a role that crashes says nothing. Its peer detects it with a `crash` branch.';
export const CRASH_PAYLOAD = '`crash` has no payload: a role that crashes sends nothing. Remove it.';

export function selfMessage(role: string, remedy = 'Name another role.'): string {
  return `${role} cannot exchange a message with itself. ${remedy}`;
}

/** What is wrong with a message as it is written. */
export function messageProblem(message: ast.Message): Problem | undefined {
  const { from, to } = message;
  const owner = AstUtils.getContainerOfType(message, ast.isLocal)?.role.$refText;
  if (owner !== undefined && from && to.length > 0) {
    const remedy = `Write \`to Role\` for what ${owner} sends, and \`from Role\` for what it receives.`;
    return errorAt(
      'misplaced-statement',
      message,
      `In a \`local\` block a message names only the other role. ${remedy}`,
    );
  }
  if (owner === undefined && (!from || to.length === 0)) {
    const remedy = 'Write `from Sender to Receiver`, or put the statement in a `local` block.';
    return errorAt('misplaced-statement', message, `In a global protocol a message names both roles. ${remedy}`);
  }
  if (message.label !== CRASH) return undefined;
  if (!from) return errorAt('sent-crash', message, SENT_CRASH);
  return carriesNothing(message) ? undefined : errorAt('crash-payload', message, CRASH_PAYLOAD);
}

function carriesNothing({ payloads }: ast.Message): boolean {
  const [{ type } = { type: undefined }] = payloads;
  return (
    payloads.length === 0 ||
    (payloads.length === 1 && ast.isDataType(type) && BASIC_TYPES.get(type.declaration.$refText) === 'unit')
  );
}

export function callProblem(call: ast.Do, target: ast.DoTarget): Problem | undefined {
  if (ast.isLocal(target)) {
    return call.roles.length + call.arguments.length === 0
      ? undefined
      : errorAt('wrong-roles', call, `A block takes no roles. Write \`do ${target.name};\`.`);
  }
  return isGlobal(target)
    ? undefined
    : errorAt(
        'misplaced-statement',
        call,
        `${target.name} is made of \`local\` blocks, and \`do\` can only go on as a global protocol here.`,
      );
}

/** A protocol is either global or made of `local` blocks, and has indices only where something can give them. */
export function protocolShapeProblems(protocol: ast.ProtocolDeclaration): Problem[] {
  const problems = isGlobal(protocol)
    ? protocol.locals.map((node) =>
        errorAt(
          'misplaced-statement',
          { node, keyword: 'local' },
          'A global protocol has no `local` blocks. Remove `global`, or write the messages as `from Sender to Receiver`.',
        ),
      )
    : protocol.statements.map((node) =>
        problemAtHead(
          'error',
          'misplaced-statement',
          node,
          'This statement belongs to no role. Move it into a `local` block.',
        ),
      );
  // Whether or not these sizes lead to it.
  for (const node of nodesUnder(protocol)) {
    const problem = node.$type === 'Message' && messageProblem(node as ast.Message);
    if (problem && (isGlobal(protocol) || AstUtils.hasContainerOfType(node, ast.isLocal))) problems.push(problem);
  }
  if (protocol.indices.length > 0 && !protocol.aux) {
    const message = `Only a \`do\` can give ${protocol.name} its indices. Mark it \`aux\`, or use a \`const\`.`;
    problems.push(errorAt('bad-index', protocol.indices[0], message));
  }
  for (const { member, role } of protocol.locals) {
    if (!member || !role.ref || role.ref.size) continue;
    const message = `${role.$refText} is one role, not a family. Remove the index, or declare \`role ${role.$refText}[N]\`.`;
    problems.push(errorAt('bad-index', member, message));
  }
  for (const node of protocol.aux ? protocol.rules : []) {
    const message = `An \`aux\` protocol is not checked on its own. Move this rule to a protocol that calls ${protocol.name}.`;
    problems.push(errorAt('misplaced-statement', { node, property: 'name' }, message));
  }
  return problems;
}
