import type { Property } from '../../model/properties.js';
import { listOf } from '../../model/wording.js';
import { errorsOf, isEndpointAt } from './findings.js';
import { flowOf } from '../flow.js';
import {
  calleeOf,
  isAction,
  keyOf,
  referenceKey,
  type Action,
  type Expression,
  type NewStatement,
  type Statement,
  type SyntaxId,
} from '../program.js';
import type { ProgramTyping } from './typing.js';
import { quoteKey } from '../wording.js';

/** The properties that the paper's theorem carries from a protocol to its processes. Safety needs typing alone. */
export const CARRIED_PROPERTIES: readonly Property[] = ['deadlock-free', 'live', 'terminating', 'never-terminating'];

/** Why the theorem does not apply. The reason completes "because …". */
export interface Obstacle {
  readonly kind: 'ill-typed' | 'several-endpoints' | 'delegation' | 'further-session' | 'unguarded-recursion';
  readonly at: SyntaxId;
  readonly reason: string;
}

/** A process at a statement, with the keys under which it holds endpoints of the session. */
interface Holder {
  readonly statement: Statement;
  readonly keys: readonly string[];
  /** It has acted in the session, so it is a role's player and no longer the code that hands the roles out. */
  readonly playing: boolean;
}

/**
 * Follows the endpoints of a session through calls and `par`, and gives the first thing that breaks the paper's conditions:
 * each parallel part plays one role in one session, and its recursion is guarded by an action.
 */
export function findObstacle(typing: ProgramTyping, site: NewStatement): Obstacle | undefined {
  const keys = (site.protocol?.roles ?? []).map(({ name }) => keyOf(site.binder.text, name));
  const holders = new Map<string, Holder>();
  const add = (holder: Holder): void => {
    if (holder.keys.length > 0 || holder.playing)
      holders.set([holder.statement.id, holder.playing, ...holder.keys].join('\n'), holder);
  };
  const faulty = typing.firstFaulty([typing.calls.ownerOf(site)]);
  if (faulty) {
    const fault = errorsOf(typing.of(faulty)).length > 0 ? 'has type errors' : 'uses something that has errors';
    return { kind: 'ill-typed', at: faulty.id, reason: `${faulty.name} ${fault}` };
  }
  for (const statement of typing.calls.successors(site)) add({ statement, keys, playing: false });
  for (const holder of holders.values()) {
    const obstacle = obstacleAt(typing, holder);
    if (obstacle) return obstacle;
    holdersAfter(typing, holder).forEach(add);
  }
  const reached = new Set([...holders.values()].map(({ statement }) => statement));
  const [jump] = typing.calls.unguardedJumps(reached, (statement) => isAction(statement) || !reached.has(statement));
  if (!jump) return undefined;
  const reason = `${typing.calls.ownerOf(jump).name} can go round a loop without sending or receiving, and so might never get to its role`;
  return { kind: 'unguarded-recursion', at: jump.id, reason };
}

function obstacleAt(typing: ProgramTyping, { statement, playing }: Holder): Obstacle | undefined {
  const owner = typing.calls.ownerOf(statement);
  if (statement.kind === 'new' && playing) {
    return {
      kind: 'further-session',
      at: statement.id,
      reason: `${owner.name} opens another session, which could get stuck or run for ever`,
    };
  }
  if (!isAction(statement)) return undefined;
  if (delegates(typing, statement)) {
    const reason = `${owner.name} ${statement.kind}s an endpoint, so a role changes hands and the sessions can wait for each other`;
    return { kind: 'delegation', at: statement.id, reason };
  }
  for (const environment of typing.of(owner).environments.get(statement.id) ?? []) {
    const held = environment.endpoints().map(({ key }) => quoteKey(key));
    if (held.length < 2) continue;
    const reason = `${owner.name} holds ${listOf(held, 'and')} at once, and while it waits on one it neglects the rest`;
    return { kind: 'several-endpoints', at: statement.id, reason };
  }
  return undefined;
}

function delegates(typing: ProgramTyping, action: Action): boolean {
  const carried =
    action.kind === 'send'
      ? action.values
      : action.branches.flatMap(({ binders }): readonly { id: SyntaxId }[] => binders);
  return carried.some(({ id }) => isEndpointAt(typing.of(typing.calls.ownerOf(action)), id));
}

function holdersAfter(typing: ProgramTyping, { statement, keys, playing }: Holder): Holder[] {
  const owner = typing.calls.ownerOf(statement);
  const flow = flowOf(owner);
  const isHeld = (value: Expression): boolean => value.kind === 'reference' && keys.includes(referenceKey(value));
  const onward = (next: readonly (Statement | undefined)[], held: readonly string[]): Holder[] =>
    next.flatMap((to) =>
      to ? [{ statement: to, keys: held.toSorted(), playing: playing || isAction(statement) }] : [],
    );
  switch (statement.kind) {
    case 'par':
      return statement.parts.flatMap((part) =>
        onward(
          [flow.first(part)],
          keys.filter((key) => flow.useFrom(part, key)),
        ),
      );
    case 'call': {
      const parameters = calleeOf(typing.program, statement)?.parameters.filter((_, index) =>
        isHeld(statement.values[index]),
      );
      return onward(
        typing.calls.successors(statement),
        (parameters ?? []).map(({ binder }) => binder.text),
      );
    }
    case 'let': {
      const { binder, value } = statement;
      const kept = keys.filter(
        (key) => key !== binder.text && (value.kind !== 'reference' || key !== referenceKey(value)),
      );
      return onward([flow.next(statement)], isHeld(value) ? [...kept, binder.text] : kept);
    }
    case 'receive': {
      const { nodes } = typing.of(owner);
      return onward(
        statement.branches.filter(({ label }) => nodes.has(label.id)).map(({ body }) => flow.first(body)),
        keys,
      );
    }
    default:
      return onward(flow.successors(statement), keys);
  }
}
