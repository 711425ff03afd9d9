import type { Property } from '../model/properties.js';
import { REFUTED_BY } from './goals.js';
import type { Guard } from './guard.js';
import { isCrash, type Machine, type StepCode } from './machine.js';
import { Search } from './search.js';

/** Every step of every reachable state: it decides any property, and its counterexamples are minimal. */
export class FullSearch extends Search {
  constructor(machine: Machine, guard: Guard, properties: readonly Property[]) {
    super(machine, guard, new Map(properties.map((property) => [property, REFUTED_BY[property]])), machine.roles);
  }

  move(step: StepCode, leader: number, leaderPlace: number, follower: number, followerPlace: number): void {
    const { store } = this;
    store.draftStep(this.state, leader, leaderPlace, follower, followerPlace);
    this.moves.addEdge(store.intern(this.state, step) - this.layerStart, step);
  }

  protected expandMoves(): void {
    const { machine, places } = this;
    for (let role = 0; role < machine.roleCount; role++) machine.visitMoves(places, role, this);
  }

  /**
   * Most crashes lead nowhere new. If the last step was a move, then a role that took no part in it could as well have
   * crashed just before; and two crashes in a row can go in the order of their roles. Either way the same state is
   * found by the other path, which is no longer.
   */
  protected expandCrashes(): void {
    const { machine, state } = this;
    const last = this.store.stepTo(state);
    if (state > 0 && !isCrash(last)) {
      const leader = machine.leader(last);
      const follower = machine.follower(last);
      this.crash(Math.min(leader, follower));
      if (follower !== leader) this.crash(Math.max(leader, follower));
      return;
    }
    for (let role = state > 0 ? machine.leader(last) + 1 : 0; role < machine.roleCount; role++) this.crash(role);
  }

  protected override startLayer(): void {
    super.startLayer();
    // A state shows how many roles have crashed, so none of the earlier layers comes up again.
    this.store.clearIndex();
  }

  private crash(role: number): void {
    const { machine, store, state } = this;
    if (!machine.canCrash(role, store.placeOf(state, role))) return;
    store.draftStep(state, role, machine.stopPlace[role], role, machine.stopPlace[role]);
    store.intern(state, ~role);
  }
}
