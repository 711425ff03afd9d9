import type { Property } from '../model/properties.js';

export interface Mcrl2Formula {
  readonly property: Property;
  /** The contents of an `.mcf` file. */
  readonly text: string;
}

/** The moves in which `role` sends or detects. A role has one peer at a time, so these are the moves of one pair. */
function ledBy(role: string): string {
  return `(exists b: Role, m: Label, d: Payload . message(${role}, b, m, d) || lost(${role}, b, m, d) || detect(${role}, b))`;
}

const MOVE = `(exists a: Role . ${ledBy('a')})`;
const CRASH = '(exists a: Role . crash(a))';
const MOVE_OF_R = `(${ledBy('r')} || (exists a: Role, m: Label, d: Payload . message(a, r, m, d)))`;

const NO_DEADLOCK = `[true*] (
  [${MOVE}] false
  => forall r: Role . [waiting(r)] false
)`;

export const MCRL2_FORMULAS: readonly Mcrl2Formula[] = [
  {
    property: 'safe',
    text: `% safe: if q receives from p, it takes each message that p may send it, and detects it if p has crashed.
[true*] forall p, q: Role . <receiving(q, p)> true => (
  (forall l: Label . <sending(p, q, l)> true => <exists d: Payload . message(p, q, l, d)> true)
  && (<stopped(p)> true => <detect(q, p)> true)
)
`,
  },
  {
    property: 'deadlock-free',
    text: `% deadlock-free: where no move is possible, no role is waiting.
${NO_DEADLOCK}
`,
  },
  {
    property: 'live',
    text: `% live: a waiting role r moves on every fair run of moves.
% X fails where a fair run leaves r out: one that, for each p in turn and over again,
% reaches a state where p leads no move, or takes a move that p leads.
[true*] forall r: Role . <waiting(r)> true => mu X . exists p: Role . nu Y . (
  (X || <${ledBy('p')}> true)
  && [${ledBy('p')}
      && !${MOVE_OF_R}] X
  && [${MOVE}
      && !${MOVE_OF_R}] Y
)
`,
  },
  {
    property: 'terminating',
    text: `% terminating: deadlock-free, and no run is endless.
(${NO_DEADLOCK})
&& (mu X . [${MOVE}
            || ${CRASH}] X)
`,
  },
  {
    property: 'never-terminating',
    text: `% never-terminating: a move is always possible.
[true*] <${MOVE}> true
`,
  },
];
