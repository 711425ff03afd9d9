import type { Property } from '../model/properties.js';
import { REFUTED_BY } from './goals.js';
import type { Guard } from './guard.js';
import type { Machine, StepCode } from './machine.js';
import { Search } from './search.js';

/** Every step of every reachable state: it decides any property, and its counterexamples are minimal. */
export class FullSearch extends Search {
  constructor(machine: Machine, guard: Guard, properties: readonly Property[]) {
    super(machine, guard, new Map(properties.map((property) => [property, REFUTED_BY[property]])), machine.roles);
  }

  move(step: StepCode, leader: number, leaderPlace: number, follower: number, followerPlace: number): void {
    const { store } = this;
    store.draftFrom(this.state);
    store.draftPlace(leader, leaderPlace);
    store.draftPlace(follower, followerPlace);
    this.moves.addEdge(store.intern(this.state, step) - this.layerStart, step);
  }

  protected expandMoves(): void {
    const { machine, places } = this;
    for (let role = 0; role < machine.roleCount; role++) machine.visitMoves(places, role, this);
  }

  protected expandCrashes(): void {
    const { machine, store, state } = this;
    for (let role = 0; role < machine.roleCount; role++) {
      if (!machine.canCrash(role, store.placeOf(state, role))) continue;
      store.draftFrom(state);
      store.draftPlace(role, machine.stopPlace[role]);
      store.intern(state, ~role);
    }
  }

  protected override startLayer(): void {
    super.startLayer();
    // A state shows how many roles have crashed, so none of the earlier layers comes up again.
    this.store.clearIndex();
  }
}
