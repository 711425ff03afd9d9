import {
  CARRIED_PROPERTIES,
  findObstacle,
  reliableDelegations,
  type CheckResult,
  type Obstacle,
  type Property,
  type Protocol,
} from '@crashstop/core';
import { listOf, locate, rangeContains, type Analysis, type Outcome } from '@crashstop/language';
import type { Location, Position, Range } from 'vscode-languageserver-types';

const CONDITIONS =
  'each parallel part plays one role in one session, and its recursion is guarded by a send or a receive';

const DELEGATED =
  "A reliable role's endpoint is sent to a role that may crash. Nothing is promised of a run in which it crashes there.";

/** Plain text, in which backticks mark code. */
export interface CarryOver {
  readonly range: Range;
  readonly headline: string;
  readonly details: readonly string[];
  /** The statement that keeps the properties from carrying over. */
  readonly obstacle?: Location;
}

/** On a `new`: which of the protocol's properties its processes have too, or why they do not. */
export function carryOverAt(
  { sessions, processes }: Analysis,
  outcomes: () => readonly Outcome[],
  position: Position,
): CarryOver | undefined {
  const session = sessions.find(({ statement }) => rangeContains(locate(statement).range, position));
  const site = session && processes.map.statements.get(session.statement);
  if (!session || site?.kind !== 'new') return undefined;
  const { name, declaration, required } = session.model;
  const { range } = locate(session.statement);
  const result = outcomes().find(({ model }) => model.declaration === declaration)?.result;
  const having = (verdict: string, properties: readonly Property[]): Property[] =>
    properties.filter((property) => result?.properties[property]?.verdict === verdict);
  const copies = processes
    .copiesOf(site.id)
    .flatMap(({ id, process }) => processes.typing.of(process).sessions.filter((each) => each.id === id));
  if (copies.length === 0)
    return {
      range,
      headline: 'Nothing is known to carry over: at these sizes, no process comes to this `new`.',
      details: [],
    };
  const found = copies.reduce<Obstacle | undefined>(
    (first, copy) => first ?? findObstacle(processes.typing, copy),
    undefined,
  );
  const obstacle = found && processes.map.locate(found.at);
  const nothing = (because: string): CarryOver => ({
    range,
    headline: `Nothing carries over to the processes: ${because}.`,
    details: [],
  });

  if (having('fails', ['safe']).length > 0) return nothing(`${name} is not safe`);
  if (found?.kind === 'ill-typed') return { ...nothing(found.reason), obstacle };
  const conditions = found
    ? `The other properties carry over only if ${CONDITIONS}. Here ${found.reason}.`
    : `Here ${CONDITIONS}.`;
  if (having('holds', ['safe']).length === 0) {
    const headline = result
      ? `It is unknown whether ${name} is safe, so nothing is known to carry over.`
      : `${name} has not been checked yet.`;
    const then = found
      ? `Only safety can carry over to the processes. ${conditions}`
      : `What holds of it will carry over to the processes. ${conditions}`;
    return { range, headline, details: [then], obstacle };
  }

  const holding = having('holds', CARRIED_PROPERTIES);
  const provisos = [
    ...aboutRules(session.model.protocol, result),
    ...beyondThePaper(session.model.protocol),
    ...(reliableDelegations(processes.typing).length > 0 ? [DELEGATED] : []),
  ];
  const safety = 'Safe: no process gets a message in this session that it does not expect.';
  if (found) {
    const lost =
      holding.length > 0
        ? `${name} is ${listOf(holding)}, but its processes need not be. ${conditions}`
        : `${name} has no other property that could.`;
    return {
      range,
      headline: 'Only safety carries over to the processes.',
      details: [safety, lost, ...provisos],
      obstacle,
    };
  }
  const lacking = having(
    'fails',
    required.filter((property) => CARRIED_PROPERTIES.includes(property)),
  );
  const open = having('unknown', CARRIED_PROPERTIES);
  const beyond = required.filter((property) => property !== 'safe' && !CARRIED_PROPERTIES.includes(property));
  const details = [
    `These properties of ${name} carry over because ${CONDITIONS}.`,
    holding.length > 0
      ? 'A parallel part that holds none of its endpoints is not covered: it may still loop, or be stuck.'
      : '',
    lacking.length > 0 ? `${name} itself is not ${listOf(lacking, 'or')}.` : '',
    open.length > 0 ? `It is unknown whether ${name} is ${listOf(open, 'or')}.` : '',
    beyond.length > 0 ? `The theory says nothing of whether processes are ${listOf(beyond, 'or')}.` : '',
  ];
  return {
    range,
    headline: `Within this session, the processes are ${listOf(['safe', ...holding])}.`,
    details: [...details.filter(Boolean), ...provisos],
  };
}

/** A `never` is about runs alone, and the steps of a session are a run of its protocol. The other rules need progress. */
function aboutRules({ rules = [] }: Protocol, result: CheckResult | undefined): string[] {
  const holding = rules.filter(({ name }) => result?.rules?.[name]?.verdict === 'holds');
  const namesOf = (isNever: boolean): string[] =>
    holding.filter(({ cases }) => cases.every(({ mode }) => mode === 'never') === isNever).map(({ name }) => name);
  const [kept, others] = [namesOf(true), namesOf(false)];
  return [
    ...(kept.length > 0 ? [`No run of this session breaks ${listOf(kept, 'or')}.`] : []),
    ...(others.length > 0 ? [`Typing does not promise that the processes keep ${listOf(others, 'or')}.`] : []),
  ];
}

function beyondThePaper({ queues, nodes }: Protocol): string[] {
  const header = queues && `\`queues ${queues.capacity}${queues.volatile ? ' volatile' : ''}\``;
  const extensions = [
    ...(queues ? ['queues'] : []),
    ...(nodes.some(({ kind }) => kind === 'choose') ? ['a choice of receiver'] : []),
  ];
  if (extensions.length === 0) return [];
  const scope = header ? `This holds when they run over ${header}. ` : '';
  return [
    `${scope}The paper's proof does not cover ${listOf(extensions, 'or')}: there it is argued and tested, not proved.`,
  ];
}
