import { isCrash, type Machine, type Places, type StepCode } from './machine.js';

/** Takes a move or a crash that is possible. */
export function takeStep(machine: Machine, places: Places, step: StepCode): void {
  if (!isCrash(step)) return void take(machine, places, machine.leader(step), step);
  places[~step] = machine.stopPlace[~step];
  for (const queue of machine.inbox[~step]) places[queue] = 0;
}

/** Makes the move `wanted`, or else the first one, among those that `role` leads. */
export function take(machine: Machine, places: Places, role: number, wanted?: StepCode): StepCode | undefined {
  let taken: StepCode | undefined;
  machine.visitMoves(places, role, {
    move(step, leader, leaderPlace, follower, followerPlace) {
      if (taken !== undefined || step !== (wanted ?? step)) return;
      taken = step;
      places[leader] = leaderPlace;
      places[follower] = followerPlace;
    },
  });
  return taken;
}
