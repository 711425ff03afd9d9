import { memberNamed } from '../../model/members.js';
import { ENDED, NONE, WATCHING, type Machine, type MoveVisitor, type Places, type StepCode } from '../machine.js';
import { hasRole, type Mentions, type RoleSet } from './mentions.js';
import type { Reduction } from './reduced-search.js';

/**
 * Keeps the states with no move, by exploring one pair that can move, and the crashes of its roles. Nobody else can
 * disable that pair, so a run to a state with no move has one of these steps. The first of them can be brought to the
 * front, which leaves the last state and the number of crashes as they were. Where nothing can move, all may crash.
 *
 * A role that chooses its receiver is a pair by itself, and so is any role that can move over queues: no step of another
 * takes a move from it, or gives it a new one. A send that goes ahead of its receiver's crash is emptied out instead of
 * lost, and one that falls behind it the other way round, with the same result. This fails for `volatile` queues.
 *
 * The same goes for any fair run, which cannot pass over the pair either: it has a path here with the same history for
 * each role, unless that path ends in a cycle that neglects a role or queue with more to do. So if no cycle neglects
 * any, this one graph has every fault, starvation shows only as deadlock, and an endless run shows as a cycle.
 *
 * A role that will never move again, is not waiting, has nothing unread and is never mentioned again makes no
 * difference, and is forgotten.
 */
export class OnePair implements Reduction, MoveVisitor {
  readonly observed: readonly number[];
  private readonly order: readonly number[];
  private pair: number[] | undefined;
  private readonly mentioned: RoleSet;

  constructor(
    private readonly machine: Machine,
    private readonly mentions: Mentions,
  ) {
    this.observed = machine.waiters;
    this.order = partnersTogether(machine);
    this.mentioned = new Int32Array(mentions.width);
  }

  select(places: Places): readonly number[] {
    this.pair = undefined;
    const { machine, order } = this;
    for (let index = 0; index < order.length && !this.pair; index++) machine.visitMoves(places, order[index], this);
    return this.pair ?? this.machine.roles;
  }

  move(_step: StepCode, leader: number, _place: number, follower: number): void {
    this.pair ??= leader === follower || follower > this.machine.roleCount ? [leader] : [leader, follower];
  }

  forget(places: Places): void {
    const { machine, mentioned } = this;
    const { sets, width } = this.mentions;
    mentioned.fill(0);
    for (const role of machine.roles) {
      for (let word = 0; word < width; word++) mentioned[word] |= sets[places[role] * width + word];
    }
    for (const role of machine.roles) {
      const kind = machine.kind[places[role]];
      const finished =
        kind === ENDED || (kind === WATCHING && machine.kind[places[machine.peer[places[role]]]] === ENDED);
      if (!finished || hasRole(mentioned, role)) continue;
      if (machine.inbox[role].every((queue) => places[queue] === 0)) places[role] = machine.stopPlace[role];
    }
  }
}

/**
 * The order in which roles are offered the next move. Any order is sound, but one that finishes a conversation before it
 * starts the next has far fewer states. Members of families that have the same number tend to be partners.
 */
function partnersTogether(machine: Machine): number[] {
  const numbers = machine.roles.map((role) => memberNamed(machine.nameOf(role))?.number ?? NONE);
  const members = machine.roles.filter((role) => numbers[role] !== NONE).sort((a, b) => numbers[a] - numbers[b]);
  let next = 0;
  return machine.roles.map((role) => (numbers[role] === NONE ? role : members[next++]));
}
