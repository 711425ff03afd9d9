import type { Fault } from '../../semantics/steps.js';
import type { Guard } from '../guard.js';
import { CHOOSING, NONE, type Machine, type Places } from '../machine.js';

/** One role's side of a move. */
export interface Side {
  readonly to: number;
  /** The peer's place, which is its stopped one for a lost message or a detection; {@link NONE} for a `choose`. */
  readonly partner: number;
  readonly partnerTo: number;
}

/** Counts work, and throws when there has been too much. */
export type Spend = (work: number) => void;

/**
 * Which places of two roles can be held at once, at a rendezvous: the least relation that has the start and is closed
 * under this rule. If the places that a step needs are related, then so are those that it leads to, and each of them to
 * every place that all the needed ones are related to. By induction on a run, any two places of a reachable state are
 * related. The converse may fail, not least as the crash budget is ignored, so this can only ever prove things.
 */
export class Pairs {
  readonly roleOf: number[];
  readonly reached: boolean[];
  /** By place: the moves that it has beside some related place. */
  readonly sides: Side[][];
  /** The faults of related places, each with the role whose own it is. */
  readonly faults = new Map<Fault, number>();
  /** A row of bits for each place. None is for a place of the same role. */
  private readonly rows: Int32Array;
  private readonly width: number;
  private readonly common: Int32Array;
  private readonly changed = new Set<number>();
  private readonly scratch: Places;

  constructor(
    readonly machine: Machine,
    guard: Guard,
    readonly spend: Spend,
  ) {
    const { roles, stopPlace, roleCount, initial } = machine;
    const count = stopPlace[roleCount];
    this.width = (count + 31) >> 5;
    spend(16 * count * this.width);
    this.rows = guard.allocate(count * this.width);
    this.common = new Int32Array(this.width);
    this.scratch = initial.slice();
    this.roleOf = roles.flatMap((role) => new Array<number>(stopPlace[role + 1] - stopPlace[role]).fill(role));
    this.reached = this.roleOf.map(() => false);
    this.sides = this.roleOf.map(() => []);
    for (const role of roles) this.reach(initial[role]);
    for (const role of roles) for (let other = 0; other < role; other++) this.relate(initial[role], initial[other]);
    for (const place of this.changed) {
      this.changed.delete(place);
      this.takeSteps(place);
    }
  }

  has(a: number, b: number): boolean {
    return (this.rows[a * this.width + (b >> 5)] & (1 << b)) !== 0;
  }

  /** The places that a role reaches; with `beside`, only those related to it. */
  placesOf(role: number, beside?: number): number[] {
    const { stopPlace } = this.machine;
    const places: number[] = [];
    this.spend(stopPlace[role + 1] - stopPlace[role]);
    for (let place = stopPlace[role]; place < stopPlace[role + 1]; place++) {
      if (beside === undefined ? this.reached[place] : this.has(beside, place)) places.push(place);
    }
    return places;
  }

  /** Whether a move may happen while a third role is at `place`. */
  allows(place: number, { partner }: Side): boolean {
    return partner === NONE || this.has(place, partner);
  }

  private takeSteps(place: number): void {
    const { machine } = this;
    const role = this.roleOf[place];
    if (machine.budget > 0 && machine.canCrash(role, place)) {
      this.intersect(place, place);
      this.spread(machine.stopPlace[role]);
    }
    for (const { to, partner, partnerTo } of this.sides[place]) {
      this.intersect(place, partner === NONE ? place : partner);
      this.spread(to);
      if (partner === NONE) continue;
      if (partnerTo !== partner) this.spread(partnerTo);
      if (!this.has(to, partnerTo)) this.relate(to, partnerTo);
    }
  }

  private intersect(a: number, b: number): void {
    const { rows, width, common } = this;
    this.spend(3 * width + 8);
    for (let word = 0; word < width; word++) common[word] = rows[a * width + word] & rows[b * width + word];
  }

  /** Relates a place to all of `common`. */
  private spread(place: number): void {
    const { rows, width, common } = this;
    if (!this.reached[place]) this.reach(place);
    for (let word = 0; word < width; word++) {
      for (let fresh = common[word] & ~rows[place * width + word]; fresh !== 0; fresh &= fresh - 1) {
        this.relate(place, 32 * word + 31 - Math.clz32(fresh & -fresh));
      }
    }
  }

  private reach(place: number): void {
    this.reached[place] = true;
    this.changed.add(place);
    if (this.machine.kind[place] === CHOOSING) this.addMoves(place, NONE);
  }

  private relate(a: number, b: number): void {
    const { rows, width, roleOf, machine } = this;
    this.spend(16);
    rows[a * width + (b >> 5)] |= 1 << b;
    rows[b * width + (a >> 5)] |= 1 << a;
    this.changed.add(a).add(b);
    if (machine.peer[a] === roleOf[b]) this.addMoves(a, b);
    if (machine.peer[b] === roleOf[a]) this.addMoves(b, a);
  }

  private addMoves(place: number, partner: number): void {
    const { scratch, roleOf, sides } = this;
    this.spend(64);
    scratch[roleOf[place]] = place;
    if (partner !== NONE) scratch[roleOf[partner]] = partner;
    this.machine.visitMoves(scratch, roleOf[place], {
      move: (_step, leader, to, follower, followerPlace) => {
        const partnerTo = leader === follower ? partner : followerPlace;
        this.spend(256);
        sides[place].push({ to, partner, partnerTo });
        if (partner !== NONE) sides[partner].push({ to: partnerTo, partner: place, partnerTo: to });
      },
      faults: (faults) => {
        this.spend(1024 * faults.length);
        for (const fault of faults) this.faults.set(fault, roleOf[place]);
      },
    });
  }
}
