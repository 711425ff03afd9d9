import { Machine, RECEIVING, SENDING, WATCHING, type MoveVisitor } from '../checker/machine.js';
import type { Protocol } from '../model/protocol.js';
import { describeStep, type Fault } from '../semantics/steps.js';
import { asciiName, oneLine } from './fresh-names.js';

/**
 * A Promela model with one variable per role and one `d_step` per step, so that SPIN has exactly the protocol's states.
 * Assertions fail in unsafe states and in deadlocks.
 */
export function toPromela(protocol: Protocol, name: string): string {
  return new PromelaWriter(new Machine(protocol)).write(name);
}

class PromelaWriter {
  private readonly variables: string[];
  private readonly moves: string[] = [];
  private readonly faults: string[] = [];

  constructor(private readonly machine: Machine) {
    // The number keeps the name apart from the others, and from the words of Promela and of C.
    this.variables = machine.roles.map((role) => `r${role}_${asciiName(machine.nameOf(role), 'role').slice(0, 40)}`);
  }

  write(name: string): string {
    const { machine } = this;
    for (const role of machine.roles) this.addMovesOf(role);
    const sections = [
      [
        comment(`The protocol ${name}, for SPIN.`),
        comment('Check safety and deadlock-freedom: spin -a FILE && gcc -O2 -DSAFETY -o pan pan.c && ./pan -m10000000'),
        comment('Add -A to ./pan to go on past a failed assertion, and count every state.'),
      ],
      [comment('Where each role stands; 0 once it has crashed.'), ...this.declarations()],
      process('moves', [...this.moves, this.deadlockCheck()]),
      process('crashes', machine.budget > 0 ? machine.roles.flatMap((role) => this.crashOf(role)) : []),
      process('faults', this.faults),
    ];
    return `${sections
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.join('\n'))
      .join('\n\n')}\n`;
  }

  private declarations(): string[] {
    const { machine } = this;
    const roles = machine.roles.map((role) => {
      const type = typeUpTo(this.placesOf(role).length);
      return `${type} ${this.variables[role]} = 1; ${comment(machine.nameOf(role))}`;
    });
    return machine.budgeted ? [...roles, `${typeUpTo(machine.budget)} crashed = 0;`] : roles;
  }

  /** The moves that a role leads, and its faults. */
  private addMovesOf(role: number): void {
    const { machine } = this;
    const own = this.placesOf(role).filter((place) => machine.kind[place] >= WATCHING);
    for (const peer of new Set(own.map((place) => machine.peer[place]))) {
      if (peer === role || peer === machine.roleCount) continue;
      const facing = meetingPlaces(machine, role, peer).filter(([place]) => machine.kind[place] === SENDING);
      if (machine.unreliable[peer] && machine.budget > 0) {
        for (const place of own) if (machine.peer[place] === peer) facing.push([place, machine.stopPlace[peer]]);
      }
      const places = machine.initial.slice();
      for (const pair of facing) {
        [places[role], places[peer]] = pair;
        machine.visitMoves(
          places,
          role,
          this.writerUnder(`${this.isAt(role, pair[0])} && ${this.isAt(peer, pair[1])}`),
        );
      }
    }
  }

  private writerUnder(guard: string): MoveVisitor {
    return {
      move: (step, leader, leaderPlace, follower, followerPlace) => {
        const effects = new Set([this.goTo(leader, leaderPlace), this.goTo(follower, followerPlace)]);
        this.moves.push(option(guard, [...effects], describeStep(this.machine.describe(step))));
      },
      faults: (faults) => this.faults.push(option(guard, ['assert(false)'], faults.map(describeFault).join('; '))),
    };
  }

  private crashOf(role: number): string[] {
    const { machine } = this;
    if (!machine.canCrash(role, machine.initial[role])) return [];
    const guards = [`!(${this.isBelow(role, WATCHING)})`, ...(machine.budgeted ? [`crashed < ${machine.budget}`] : [])];
    const effects = [this.goTo(role, machine.stopPlace[role]), ...(machine.budgeted ? ['crashed++'] : [])];
    return [option(guards.join(' && '), effects, describeStep(machine.describe(~role)))];
  }

  private deadlockCheck(): string {
    const assertions = this.machine.roles.map((role) => `\n       assert(${this.isBelow(role, RECEIVING)});`);
    return `d_step { else -> ${comment('With no move left, nobody may be waiting.')}${assertions.join('')}\n       skip }`;
  }

  /** Whether a role is at a place of a lesser kind. */
  private isBelow(role: number, kind: number): string {
    const places = this.placesOf(role).filter((place) => this.machine.kind[place] < kind);
    return places.map((place) => this.isAt(role, place)).join(' || ');
  }

  private isAt(role: number, place: number): string {
    return `${this.variables[role]} == ${place - this.machine.stopPlace[role]}`;
  }

  private goTo(role: number, place: number): string {
    return `${this.variables[role]} = ${place - this.machine.stopPlace[role]}`;
  }

  private placesOf(role: number): number[] {
    const { stopPlace } = this.machine;
    return Array.from({ length: stopPlace[role + 1] - stopPlace[role] }, (_, index) => stopPlace[role] + index);
  }
}

/**
 * The places at which two roles may face each other, if everyone else lets them do as they please. Far fewer than all
 * pairs: two chains of 5,000 actions meet 5,000 times.
 */
function meetingPlaces(machine: Machine, first: number, second: number): [number, number][] {
  const { kind, peer, next, firstBranch, initial } = machine;
  const after = (place: number): number[] => next.slice(firstBranch[place], firstBranch[place + 1]);
  const pairs = new Map<number, [number, number]>();
  const reach = (a: number, b: number): unknown => pairs.set(a * kind.length + b, [a, b]);
  reach(initial[first], initial[second]);
  for (const [a, b] of pairs.values()) {
    if (peer[a] !== second) for (const place of after(a)) reach(place, b);
    else if (peer[b] !== first) for (const place of after(b)) reach(a, place);
    else if ((kind[a] === SENDING) !== (kind[b] === SENDING)) {
      const { deliveries } = kind[a] === SENDING ? machine.meeting(a, b) : machine.meeting(b, a);
      const [own, other] = kind[a] === SENDING ? [1, 2] : [2, 1];
      for (let index = 0; index < deliveries.length; index += 3)
        reach(deliveries[index + own], deliveries[index + other]);
    }
  }
  return [...pairs.values()].filter(([a, b]) => peer[a] === second && peer[b] === first);
}

function describeFault(fault: Fault): string {
  if (fault.kind === 'missing-crash-branch') return `${fault.role} has no crash branch for ${fault.peer}`;
  const what = fault.kind === 'payload-mismatch' ? 'the payload of ' : '';
  return `${fault.peer} does not accept ${what}${fault.label || '()'} from ${fault.role}`;
}

function process(name: string, options: readonly string[]): string[] {
  if (options.length === 0) return [];
  return [`active proctype ${name}() {`, 'end:', '  do', ...options.map((text) => `  :: ${text}`), '  od', '}'];
}

function option(guard: string, effects: readonly string[], note: string): string {
  return `d_step { ${guard} -> ${effects.join('; ')} } ${comment(note)}`;
}

function comment(text: string): string {
  return `/* ${oneLine(text).replace(/\*(?=\/)|\/(?=\*)/g, '$& ')} */`;
}

function typeUpTo(value: number): string {
  if (value < 2 ** 8) return 'byte';
  return value < 2 ** 15 ? 'short' : 'int';
}
