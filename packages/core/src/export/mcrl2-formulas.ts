import type { Protocol } from '../model/protocol.js';

export interface Mcrl2Formula {
  /** A property, or `rule-` and a rule's name, fit for the name of a file. */
  readonly name: string;
  /** The contents of an `.mcf` file. */
  readonly text: string;
}

/** The moves that `role` leads, which are those that fairness speaks of: it has one peer at a time. */
function ledBy({ queues }: Protocol, role: string): string {
  const own = queues ? `send(${role}, b, m, d) || receive(b, ${role}, m, d)` : `message(${role}, b, m, d)`;
  return `(exists b: Role, m: Label, d: Payload . ${own} || lost(${role}, b, m, d) || detect(${role}, b) || choose(${role}, b))`;
}

function anyMove(protocol: Protocol): string {
  return `(exists a: Role . ${ledBy(protocol, 'a')})`;
}

export const FAIRNESS_COMMENT = `% X fails where a fair run goes without it: one that, for each p in turn and over again,
% reaches a state where p leads no move, or takes a move that p leads.`;

/** Every fair run of moves takes a step that fits the action formula `goal`. */
export function onEveryFairRun(protocol: Protocol, goal: string): string {
  return `(mu X . exists p: Role . nu Y . (
  (X || <${ledBy(protocol, 'p')}> true)
  && [${ledBy(protocol, 'p')}
      && !${goal}] X
  && [${anyMove(protocol)}
      && !${goal}] Y
))`;
}

const SAFE = {
  rendezvous: `% safe: if q receives from p, it takes each message that p may send it, and detects it if p has crashed.
[true*] forall p, q: Role . <receiving(q, p)> true => (
  (forall l: Label . <sending(p, q, l)> true => <exists d: Payload . message(p, q, l, d)> true)
  && (<stopped(p)> true => <detect(q, p)> true)
)`,
  queues: `% safe: if q receives from p, it takes the first message in their queue; with none there, it detects it if p has crashed.
[true*] forall p, q: Role . <receiving(q, p)> true => (
  (<unread(p, q)> true => <exists l: Label, d: Payload . receive(p, q, l, d)> true)
  && ((<stopped(p)> true && [unread(p, q)] false) => <detect(q, p)> true)
)`,
};

export function propertyFormulas(protocol: Protocol): Mcrl2Formula[] {
  const { queues } = protocol;
  const move = anyMove(protocol);
  const mishap = `(exists a: Role . crash(a)${queues ? ' || (exists b: Role, m: Label, d: Payload . drop(a, b, m, d))' : ''})`;
  const noDeadlock = `[true*] (
  [${move}] false
  => forall r: Role . [waiting(r)${queues ? ' || (exists s: Role . unread(s, r))' : ''}] false
)`;
  const moveOfR = queues
    ? ledBy(protocol, 'r')
    : `(${ledBy(protocol, 'r')} || (exists a: Role, m: Label, d: Payload . message(a, r, m, d)))`;
  const served = [
    `([true*] forall r: Role . <waiting(r)> true => ${onEveryFairRun(protocol, moveOfR)})`,
    ...(queues
      ? [
          '% Likewise, the first message of a queue is received.\n' +
            `&& ([true*] forall s, r: Role . <unread(s, r)> true => ${onEveryFairRun(protocol, '(exists m: Label, d: Payload . receive(s, r, m, d))')})`,
        ]
      : []),
  ];
  const texts = {
    safe: queues ? SAFE.queues : SAFE.rendezvous,
    'deadlock-free': `% deadlock-free: where no move is possible, nothing is waiting.\n${noDeadlock}`,
    live: ['% live: on every fair run of moves, a waiting role r takes one.', FAIRNESS_COMMENT, ...served].join('\n'),
    terminating: `% terminating: deadlock-free, and no run is endless.
(${noDeadlock})
&& (mu X . [${move}
            || ${mishap}] X)`,
    'never-terminating': `% never-terminating: a move is always possible.\n[true*] <${move}> true`,
  };
  return Object.entries(texts).map(([name, text]) => ({ name, text: `${text}\n` }));
}
