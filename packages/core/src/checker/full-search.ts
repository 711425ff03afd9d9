import type { Questions } from './goals.js';
import type { Guard } from './guard.js';
import { ENDED, isCrash, type Machine, type MoveVisitor, type StepCode } from './machine.js';
import type { Monitor } from './monitor.js';
import { Search } from './search.js';

/** Every step of every reachable state: it decides any question, and its counterexamples are minimal. */
export class FullSearch extends Search {
  /** The roles whose crash the monitor sees. */
  private readonly watched: readonly number[];
  /** A drop leads to a state of the same layer, but is no move, and so no edge. */
  private readonly drops: MoveVisitor = {
    move: (step, queue, contents) => {
      this.store.draftStep(this.state, queue, contents, queue, contents);
      this.store.intern(this.state, step);
    },
  };

  constructor(machine: Machine, guard: Guard, questions: Questions<string>, monitor?: Monitor) {
    super(machine, guard, questions, monitor?.observed ?? machine.waiters, monitor);
    this.watched = machine.roles.filter((role) => monitor?.sees(~role));
  }

  move(step: StepCode, leader: number, leaderPlace: number, follower: number, followerPlace: number): void {
    const { store } = this;
    store.draftStep(this.state, leader, leaderPlace, follower, followerPlace);
    this.draftWatch(step);
    this.moves.addEdge(store.intern(this.state, step) - this.layerStart, step);
  }

  protected expandMoves(): void {
    const { machine, places } = this;
    for (let role = 0; role < machine.roleCount; role++) machine.visitMoves(places, role, this);
    machine.visitDrops?.(places, this.drops);
  }

  /**
   * Most crashes lead nowhere new. If the last step was no crash, then a role that took no part in it could as well have
   * crashed just before; and two crashes in a row can go in the order of their roles. Either way the same state is
   * found by the other path, which is no longer. But a crash that the monitor sees must keep its place. And so must
   * two crashes over `volatile` queues, where the second may empty the queue that made the first possible.
   */
  protected expandCrashes(): void {
    const { machine, state } = this;
    const last = this.store.stepTo(state);
    for (const role of this.watched) this.crash(role);
    if (state > 0 && !isCrash(last)) {
      const leader = machine.leader(last);
      const follower = machine.follower(last) < machine.roleCount ? machine.follower(last) : leader;
      this.crash(Math.min(leader, follower));
      if (follower !== leader) this.crash(Math.max(leader, follower));
      return;
    }
    const first = state > 0 && !machine.protocol.queues?.volatile ? machine.leader(last) + 1 : 0;
    for (let role = first; role < machine.roleCount; role++) this.crash(role);
  }

  protected override startLayer(): void {
    super.startLayer();
    // A state shows how many roles have crashed, so none of the earlier layers comes up again.
    this.store.clearIndex();
  }

  private crash(role: number): void {
    const { machine, store, state } = this;
    const place = store.placeOf(state, role);
    if (!machine.canCrash(role, place) && !(machine.kind[place] === ENDED && this.isBuffering(role))) return;
    store.draftStep(state, role, machine.stopPlace[role], role, machine.stopPlace[role]);
    for (const queue of machine.inbox[role]) store.draftPlace(queue, 0);
    this.draftWatch(~role);
    store.intern(state, ~role);
  }

  private isBuffering(role: number): boolean {
    return this.machine.buffers[role].some((queue) => this.store.placeOf(this.state, queue) !== 0);
  }
}
