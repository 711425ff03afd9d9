import { depthFirst } from '../../model/collections.js';
import { ENDED, RECEIVING, SENDING, STOPPED, WATCHING } from '../machine.js';
import type { Pairs, Side } from './pairs.js';
import { roundsRuleOut, type WaitGraph } from './rounds.js';

/**
 * The roles that may starve. If a fair run starves anyone, it starves one of these. In a deadlock nobody moves for ever,
 * so there is none unless one of them is `stuck` for another reason.
 *
 * A starving role stays at one place, and has no move there, since a move stays until it is taken. Its peer either
 * moves for ever, or comes to rest too: stopped, ended, watching, or starving in turn. So, from peer to peer, there is
 * a starving role whose peer is of the first four sorts, or a circle of starving roles that each wait for the next.
 * All the places in such a picture are held at once, so any two of them are related.
 */
export function mayStarve(pairs: Pairs): { starving: Set<number>; stuck: Set<number> } {
  const { kind, peer, roleCount } = pairs.machine;
  const [stuck, outlasted] = [new Set<number>(), new Set<number>()];
  const graph = new Map<number, number[]>();
  for (const [place, role] of pairs.roleOf.entries()) {
    if (!pairs.reached[place] || (kind[place] !== SENDING && kind[place] !== RECEIVING)) continue;
    if (peer[place] === role || peer[place] === roleCount) {
      stuck.add(role);
      continue;
    }
    const ready = new Set(pairs.sides[place].map(({ partner }) => partner));
    const unready = pairs.placesOf(peer[place], place).filter((other) => !ready.has(other));
    if (!stuck.has(role) && unready.some((other) => mayRest(pairs, other, place))) stuck.add(role);
    if (!stuck.has(role) && !outlasted.has(role) && mayLoop(pairs, unready, (side) => pairs.allows(place, side)))
      outlasted.add(role);
    graph.set(place, unready);
  }
  keepCircles(pairs, graph);
  if (!roundsRuleOut(pairs, graph)) for (const place of graph.keys()) stuck.add(pairs.roleOf[place]);
  return { starving: new Set([...stuck, ...outlasted]), stuck };
}

/** Whether the `allowed` moves have a cycle within some places of one role. */
export function mayLoop(pairs: Pairs, places: readonly number[], allowed: (side: Side) => boolean): boolean {
  const within = new Set(places);
  const { backEdges } = depthFirst(places, (place) => {
    pairs.spend(32 + 4 * pairs.sides[place].length);
    return pairs.sides[place].filter((side) => within.has(side.to) && allowed(side)).map(({ to }) => to);
  });
  return backEdges.length > 0;
}

/** Whether a role can stay at `place` for ever without waiting, while another is at `beside`. */
function mayRest(pairs: Pairs, place: number, beside: number): boolean {
  const { kind, peer, roleCount } = pairs.machine;
  if (kind[place] !== WATCHING) return kind[place] <= ENDED;
  const watched = peer[place];
  if ([roleCount, pairs.roleOf[place], pairs.roleOf[beside]].includes(watched)) return true;
  return pairs.placesOf(watched, place).some((other) => kind[other] !== STOPPED && pairs.has(beside, other));
}

/** Strikes out each place that lies on no circle of places related to it. */
function keepCircles(pairs: Pairs, graph: WaitGraph): void {
  const strike = (isKept: (place: number, awaited: number[]) => boolean): boolean => {
    const before = graph.size;
    for (const [place, awaited] of graph) if (!isKept(place, awaited)) graph.delete(place);
    pairs.spend(16 * before);
    return graph.size < before;
  };
  const leadsOn = (_: number, awaited: number[]): boolean => {
    while (awaited.length > 0 && !graph.has(awaited[awaited.length - 1])) awaited.pop();
    return awaited.length > 0;
  };
  const isOnCircle = (start: number): boolean => {
    const found = new Set([start]);
    for (const place of found) {
      const awaited = graph.get(place) ?? [];
      pairs.spend(8 + 8 * awaited.length);
      for (const next of awaited) {
        if (next === start) return true;
        if (pairs.has(start, next)) found.add(next);
      }
    }
    return false;
  };
  while (strike(leadsOn) || strike(isOnCircle));
}
