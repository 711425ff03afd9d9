import type { Machine } from '../machine.js';
import type { Pairs } from './pairs.js';

/** For each place, the places of its peer at which that one keeps it waiting. */
export type WaitGraph = Map<number, number[]>;

/** A lead is one of the bits of a byte: from `-MAX_LEAD` to `MAX_LEAD`, and then one for any other. */
const MAX_LEAD = 3;
const ANY_LEAD = 2 * MAX_LEAD + 1;

/**
 * Whether counting rounds shows that no circle of the graph is real. Round a ring, any two roles can wait at once, and
 * only all of them cannot: one would have to be a round ahead of itself.
 *
 * Let each role count those of its moves that lead no further from its start; any rule would be sound. Round a real
 * circle, the leads of each role over the next add up to 0. So there is none if even the least possible leads add up to
 * more round every circle.
 */
export function roundsRuleOut(pairs: Pairs, graph: WaitGraph): boolean {
  const { roleOf, machine } = pairs;
  const depths = depthsOf(machine);
  const leads = new Map<number, (place: number, other: number) => number>();
  const edges: [from: number, to: number, weight: number][] = [];
  for (const [place, awaited] of graph) {
    const [role, peer] = [roleOf[place], machine.peer[place]];
    const key = role * machine.roleCount + peer;
    const leastLead = leads.get(key) ?? leastLeads(pairs, depths, role, peer);
    leads.set(key, leastLead);
    for (const other of awaited.filter((other) => graph.has(other))) {
      const lead = leastLead(place, other);
      if (lead === -Infinity) return false;
      // So a circle of at most `graph.size` edges is negative just if its leads add up to 0 or less.
      edges.push([place, other, lead * (graph.size + 1) - 1]);
    }
  }
  const distances = new Float64Array(roleOf.length);
  for (let pass = 0; pass <= graph.size; pass++) {
    let isStable = true;
    pairs.spend(2 * edges.length);
    for (const edge of edges) {
      if (distances[edge[1]] + edge[2] >= distances[edge[0]]) continue;
      distances[edge[0]] = distances[edge[1]] + edge[2];
      isStable = false;
    }
    if (isStable) return true;
  }
  return false;
}

function depthsOf({ roles, initial, firstBranch, next }: Machine): number[] {
  const depths: number[] = new Array<number>(firstBranch.length).fill(Infinity);
  const found = roles.map((role) => initial[role]);
  for (const place of found) depths[place] = 0;
  for (const place of found) {
    for (const to of next.slice(firstBranch[place], firstBranch[place + 1])) {
      if (depths[to] === Infinity) found.push(to);
      depths[to] = Math.min(depths[to], depths[place] + 1);
    }
  }
  return depths;
}

/** Runs two living roles, with every move that the pairs allow them, and notes how many rounds the first can be ahead. */
function leastLeads(
  pairs: Pairs,
  depths: readonly number[],
  role: number,
  peer: number,
): (place: number, other: number) => number {
  const { stopPlace, initial, cellSizes } = pairs.machine;
  pairs.spend(16 * cellSizes[role] * cellSizes[peer]);
  const seen = new Uint8Array(cellSizes[role] * cellSizes[peer]);
  const indexOf = (a: number, b: number): number => (a - stopPlace[role]) * cellSizes[peer] + b - stopPlace[peer];
  const count = (from: number, to: number): number => (depths[to] <= depths[from] ? 1 : 0);
  const pending: number[] = [];
  const visit = (a: number, b: number, lead: number, change: number): void => {
    const after = lead === ANY_LEAD || lead + change < 0 ? ANY_LEAD : lead + change;
    if ((seen[indexOf(a, b)] & (1 << after)) === 0) pending.push(a, b, after);
    seen[indexOf(a, b)] |= 1 << after;
  };
  visit(initial[role], initial[peer], MAX_LEAD, 0);
  while (pending.length > 0) {
    const lead = pending.pop() as number;
    const b = pending.pop() as number;
    const a = pending.pop() as number;
    pairs.spend(8 * (pairs.sides[a].length + pairs.sides[b].length));
    for (const side of pairs.sides[a]) {
      if (side.partner === b) visit(side.to, side.partnerTo, lead, count(a, side.to) - count(b, side.partnerTo));
      else if (pairs.allows(b, side)) visit(side.to, b, lead, count(a, side.to));
    }
    for (const side of pairs.sides[b]) if (pairs.allows(a, side)) visit(a, side.to, lead, -count(b, side.to));
  }
  return (place, other) => {
    const bits = seen[indexOf(place, other)];
    if (bits === 0) return Infinity;
    return bits & (1 << ANY_LEAD) ? -Infinity : 31 - Math.clz32(bits & -bits) - MAX_LEAD;
  };
}
