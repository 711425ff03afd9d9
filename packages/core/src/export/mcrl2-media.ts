import type { Protocol } from '../model/protocol.js';
import { Messages } from '../semantics/queues.js';
import type { Mcrl2Names } from './mcrl2-names.js';
import { QueueTable, type Queue } from './queue-table.js';

/** What the roles' processes run beside: the part of a model in which the rendezvous and queues differ. */
export interface Mcrl2Medium {
  /** Its own declarations and processes. */
  readonly paragraphs: readonly string[];
  readonly initial: string;
  /** Its own steps and self-loops, and the halves that make up those steps. */
  readonly visible: readonly string[];
  readonly pairings: readonly string[];
  /** What a role becomes when it crashes. */
  stopped(role: string): string;
}

const RENDEZVOUS = [
  `act
  % A message is one step of both roles.
  message: Role # Role # Label # Payload;`,
  `% A role that has crashed swallows messages and can be detected.
proc Stopped(r: Role) =
    stopped(r) . Stopped(r)
  + (sum p: Role, l: Label, d: Payload . swallow(p, r, l, d) . Stopped(r))
  + (sum p: Role . beNoticed(p, r) . Stopped(r));`,
  `% How many more roles may crash.
proc Budget(n: Nat) = sum r: Role . (n > 0) -> permit(r) . Budget(Int2Nat(n - 1));`,
];

const QUEUES = [
  'sort Message = struct msg(label: Label, payload: Payload);',
  `act
  % The steps over queues, and the queues' halves of them.
  send, receive, drop, enqueue, dequeue: Role # Role # Label # Payload;
  % The crash of a role that has finished, while a volatile queue holds a message of its own.
  failLate, permitLate: Role;
  % A self-loop: the queue from the first role to the second is not empty.
  unread: Role # Role;`,
];

export function rendezvousMedium(protocol: Protocol): Mcrl2Medium {
  return {
    paragraphs: RENDEZVOUS,
    initial: `Budget(${budgetOf(protocol)})`,
    visible: ['message'],
    pairings: ['offer | accept -> message'],
    stopped: (role) => `Stopped(${role})`,
  };
}

/** One process holds every queue and knows who has crashed, since a crash empties several queues in one step. */
export function queueMedium(protocol: Protocol, names: Mcrl2Names, capacity: number): Mcrl2Medium {
  const table = new QueueTable(new Messages(protocol));
  const unreliable = new Set(protocol.roles.filter((role) => !role.reliable).map((role) => role.name));
  const volatile = protocol.queues?.volatile === true;
  const down = (role: string): string => `down_${names.role(role)}`;

  const ofQueue = (queue: Queue): string[] => {
    const { name, from, to } = queue;
    const pair = names.pair(queue);
    const about = (end: string): string => `${pair}, label(${end}(${name})), payload(${end}(${name}))`;
    const hasRoom = [...(unreliable.has(to) ? [`!${down(to)}`] : []), `#${name} < ${capacity}`].join(' && ');
    return [
      `sum l: Label, d: Payload . (${hasRoom}) -> enqueue(${pair}, l, d) . Network(${name} = ${name} <| msg(l, d))`,
      `(${name} != []) -> dequeue(${about('head')}) . Network(${name} = tail(${name}))`,
      `(${name} != []) -> unread(${pair}) . Network()`,
      ...(volatile && unreliable.has(from)
        ? [`(${down(from)} && ${name} != []) -> drop(${about('rhead')}) . Network(${name} = rtail(${name}))`]
        : []),
    ];
  };

  const ofRole = (role: string): string[] => {
    const me = names.role(role);
    const outgoing = table.from(role);
    const isDrained = [down(role), ...outgoing.map(({ name, to }) => `(p == ${names.role(to)} => ${name} == [])`)];
    const effects = [...table.to(role).map(({ name }) => `${name} = []`), `${down(role)} = true`];
    const crashed = `Network(${effects.join(', ')}, budget = Int2Nat(budget - 1))`;
    const isBuffering = outgoing.map(({ name }) => `${name} != []`).join(' || ');
    return [
      `(budget > 0) -> permit(${me}) . ${crashed}`,
      ...(volatile && isBuffering ? [`(budget > 0 && (${isBuffering})) -> permitLate(${me}) . ${crashed}`] : []),
      `${down(role)} -> stopped(${me}) . Network()`,
      `sum p: Role, l: Label, d: Payload . ${down(role)} -> swallow(p, ${me}, l, d) . Network()`,
      `sum p: Role . (${isDrained.join(' && ')}) -> beNoticed(p, ${me}) . Network()`,
    ];
  };

  const parameters = [
    ...table.queues.map(({ name }) => [`${name}: List(Message)`, '[]']),
    ...[...unreliable].map((role) => [`${down(role)}: Bool`, 'false']),
    ['budget: Nat', `${budgetOf(protocol)}`],
  ];
  const alternatives = [...table.queues.flatMap(ofQueue), ...[...unreliable].flatMap(ofRole)];
  const network = `% The queues, who has crashed, and how many more roles may.
proc Network(${parameters.map(([declaration]) => declaration).join(', ')}) =
    ${alternatives.map((alternative) => `(${alternative})`).join('\n  + ') || 'delta'};`;
  return {
    paragraphs: [...QUEUES, network],
    initial: `Network(${parameters.map(([, value]) => value).join(', ')})`,
    visible: ['send', 'receive', 'drop', 'unread'],
    pairings: ['offer | enqueue -> send', 'accept | dequeue -> receive', 'failLate | permitLate -> crash'],
    stopped: () => 'delta',
  };
}

function budgetOf({ roles, maxCrashes }: Protocol): number {
  return Math.min(maxCrashes ?? Infinity, roles.length);
}
