import { BASIC_TYPES, CRASH } from '@crashstop/core';
import * as ast from '../generated/ast.js';
import { isGlobal } from '../names/declarations.js';
import { errorAt, type Problem } from '../problems/problem.js';
import { countOf, listOf } from '../problems/wording.js';
import { problemAtHead } from './sites.js';

export const SENT_CRASH =
  '`crash` cannot be sent: a role that crashes says nothing. Its peer detects it with a `crash` branch.';
export const CRASH_PAYLOAD = '`crash` has no payload: a role that crashes sends nothing. Remove it.';

export function selfMessage(role: string): string {
  return `${role} cannot exchange a message with itself. Name another role.`;
}

/** What is wrong with a message on its own. `owner` is the role whose `local` block holds it, if any. */
export function messageProblem(message: ast.Message, owner: string | undefined): Problem | undefined {
  const from = message.from?.$refText;
  const receivers = message.to.map(({ $refText }) => $refText);
  if (owner !== undefined && from !== undefined && receivers.length > 0) {
    const remedy = `Write \`to Role\` for what ${owner} sends, and \`from Role\` for what it receives.`;
    return errorAt(
      'misplaced-statement',
      message,
      `In a \`local\` block a message names only the other role. ${remedy}`,
    );
  }
  if (owner === undefined && (from === undefined || receivers.length === 0)) {
    const remedy = 'Write `from Sender to Receiver`, or put the statement in a `local` block.';
    return errorAt('misplaced-statement', message, `In a global protocol a message names both roles. ${remedy}`);
  }
  if (message.label === CRASH && from === undefined) return errorAt('sent-crash', message, SENT_CRASH);
  if (message.label === CRASH && !carriesNothing(message)) return errorAt('crash-payload', message, CRASH_PAYLOAD);
  const sender = from ?? (owner as string);
  return (receivers.length > 0 ? receivers : [owner]).includes(sender)
    ? errorAt('self-message', message, selfMessage(sender))
    : undefined;
}

function carriesNothing({ payloads }: ast.Message): boolean {
  const [{ type } = { type: undefined }] = payloads;
  return (
    payloads.length === 0 ||
    (payloads.length === 1 && ast.isDataType(type) && BASIC_TYPES.get(type.declaration.$refText) === 'unit')
  );
}

/** `do X; end;` leaves nothing to come back to, so it is a tail call wherever it stands. */
export function endsAfterCall(statement: ast.Statement, following: ast.Statement | undefined): boolean {
  return ast.isDo(statement) && ast.isEnd(following);
}

export function callProblem(call: ast.Do, target: ast.DoTarget): Problem | undefined {
  const roles = call.roles.map(({ $refText }) => $refText);
  if (ast.isLocal(target)) {
    return roles.length === 0
      ? undefined
      : errorAt('wrong-roles', call, `A block takes no roles. Write \`do ${target.name};\`.`);
  }
  if (!isGlobal(target)) {
    return errorAt(
      'misplaced-statement',
      call,
      `${target.name} is made of \`local\` blocks, and \`do\` can only go on as a global protocol here.`,
    );
  }
  if (roles.length !== target.roles.length) {
    const expected = `${countOf(target.roles.length, 'role')} (${listOf(target.roles.map(({ name }) => name))})`;
    return errorAt('wrong-roles', call, `${target.name} takes ${expected}, but is given ${roles.length}.`);
  }
  const repeated = roles.find((role, index) => roles.indexOf(role) !== index);
  return repeated === undefined
    ? undefined
    : errorAt('wrong-roles', call, `${repeated} cannot play two roles of ${target.name}.`);
}

/** A protocol is either global or made of `local` blocks, and its budget is a count. */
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
  if (protocol.budget && !/^\d+$/.test(protocol.budget.count)) {
    problems.push(
      errorAt('syntax', { node: protocol.budget, property: 'count' }, 'Expected a whole number of crashes.'),
    );
  }
  return problems;
}
