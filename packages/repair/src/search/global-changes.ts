import { CRASH, STOP, type GlobalGraph, type NodeId, type State } from '@crashstop/core';
import { reactionOf, type Changes, type NewBranch, type Tail } from './changes.js';
import { GlobalRun, type RunOptions } from './global-run.js';
import { representatives } from './merging.js';
import type { Recovery } from './recovery.js';

/** Paths that join may leave the roles in different states, though seldom in many. */
const STATES_PER_POINT = 8;

/** The changes to the global protocol whose projections were repaired. */
export function globalChanges(
  recovery: Recovery,
  { points, start }: { readonly points: GlobalGraph; readonly start: NodeId },
  options: RunOptions,
): Changes {
  const run = new GlobalRun(recovery, options);
  const [branches, tails]: [NewBranch[], Tail[]] = [[], []];
  for (const [place, state] of statesAlong(points, start, recovery, run)) {
    const point = points[place];
    if (point.kind !== 'interaction') continue;
    const { from, to } = point;
    const siblings = new Map<string, NodeId>();
    for (const { label, next } of point.branches) {
      const after = run.after(state, from, to, label);
      const mayGoOn = points[next].kind === 'end' && after.some((id) => id !== STOP && recovery.isBusy(id));
      if (mayGoOn) tails.push({ place, label, next: run.idOf(after) });
      if (!mayGoOn || !options.wakes) siblings.set(label, run.idOf(after));
    }
    const receive = run.placeOf(state, to);
    const added = receive === STOP ? undefined : recovery.addedAt(receive).find(({ label }) => label === CRASH);
    if (!added) continue;
    const next = recovery.plan.isSilent ? run.haltOf(from, to) : run.idOf(run.afterCrash(state, from, to));
    const handler = run.idOf(run.after(state, from, to, CRASH), true);
    const [reaction, like] = [reactionOf(recovery, added), recovery.task.like?.get(receive)];
    branches.push({ ...added, place, from, to, next, handler, reaction, like, siblings });
  }

  const exchanges = run.exchanges();
  const merged = representatives(
    exchanges.map((exchange) => JSON.stringify([exchange?.from, exchange?.ways.map((way) => ({ ...way, next: 0 }))])),
    exchanges.map((exchange) => exchange?.ways.map(({ next }) => next) ?? []),
  );
  const rewired = <T extends { readonly next: NodeId }>(edge: T): T => ({ ...edge, next: merged[edge.next] });
  return {
    exchanges: exchanges.map((exchange) => exchange && { ...exchange, ways: exchange.ways.map(rewired) }),
    branches: branches.map((branch) => ({
      ...rewired(branch),
      handler: merged[branch.handler],
      siblings: new Map([...branch.siblings].map(([label, id]) => [label, merged[id]])),
    })),
    tails: tails.filter(({ next }) => exchanges[next]).map(rewired),
  };
}

/** Where the roles stand at each of the user's points. Of several states, the one in which most are still about. */
function statesAlong(points: GlobalGraph, start: NodeId, recovery: Recovery, run: GlobalRun): Map<NodeId, State> {
  const { roles, nodes } = recovery.protocol;
  const found = new Map<NodeId, Map<string, State>>();
  const pending = [{ place: start, state: roles.map((role) => role.start) as State, depth: 0 }];
  for (const { place, state, depth } of pending) {
    const known = found.get(place) ?? new Map<string, State>();
    const point = points[place];
    if (point.kind === 'end' || known.has(state.join()) || known.size >= STATES_PER_POINT) continue;
    found.set(place, known.set(state.join(), state));
    if (point.kind === 'fork') {
      pending.push(...[point.loop, point.after].map((next) => ({ place: next, state, depth })));
      continue;
    }
    for (const { label, next } of point.branches) {
      const after = point.kind === 'interaction' ? run.after(state, point.from, point.to, label) : state;
      pending.push({ place: next, state: after, depth: depth + 1 });
    }
    if (point.kind !== 'interaction') continue;
    for (const id of [point.from, point.to].map((role) => run.placeOf(state, role)))
      if (!run.depths.has(id)) run.depths.set(id, depth);
  }
  const active = (state: State): number => state.filter((id) => (nodes[id]?.kind ?? 'end') !== 'end').length;
  return new Map(
    [...found].map(([place, states]) => [place, [...states.values()].sort((a, b) => active(b) - active(a))[0]]),
  );
}
