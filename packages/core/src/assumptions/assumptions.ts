import type { CheckOptions } from '../checker/result.js';
import type { Protocol } from '../model/protocol.js';
import { describeGroup, fills, groupSets, waysToChoose, waysToFill, type Families, type Group } from './groups.js';
import { crashedIn, Oracle } from './oracle.js';

export interface AssumptionsOptions extends CheckOptions {
  readonly families?: Families;
}

export interface WeakestAssumptions {
  /** Each set of reliable roles that is enough, and has no role to spare; smallest first. None if even all are too few. */
  readonly minimalReliable: readonly (readonly string[])[];
  /** For the protocol's own reliable roles; `null` if it is not shown to hold even without a crash. */
  readonly maxCrashes: number | null;
  /** False if a limit was hit. What is listed still holds, but there may be more, or smaller, answers. */
  readonly complete: boolean;
  /** The same sets, spoken of by family; it may stand for more of them than can be listed. Only if there are families. */
  readonly groups?: readonly Group[];
  /** The `possibly` rules that ruled out an answer, if any did: they need a crash that something else cannot take. */
  readonly dashedRules?: readonly string[];
}

/** There can be exponentially many minimal sets, and nobody reads more than these. */
const MAX_CANDIDATE_SETS = 2000;

/** How many checks, times the size of a family, may go into showing that no fewer of its members would do. */
const MAX_EFFORT = 5000;

/**
 * Finds how little can be assumed for `options.properties` to hold, and the rules if asked. Both searches rest on
 * monotonicity: a counterexample stays one under any assumptions that allow its crashes. A `possibly` goes the other
 * way, so it is asked only of the answers: if the weakest fail it, so does anything stronger. `timeoutMs` is for each
 * of the two searches as a whole.
 */
export function weakestAssumptions(protocol: Protocol, options: AssumptionsOptions): WeakestAssumptions {
  const { families = new Map<string, string[]>() } = options;
  const dashed = new Set<string>();
  const reliable = reliableSets(new Oracle(protocol, options), families, dashed);
  const crashes = crashBudget(new Oracle(protocol, options), dashed);
  return {
    minimalReliable: reliable.sets,
    maxCrashes: crashes.budget,
    complete: reliable.complete && crashes.complete,
    ...(families.size > 0 && { groups: reliable.groups }),
    ...(dashed.size > 0 && { dashedRules: [...dashed] }),
  };
}

/** Each way to have enough reliable roles: in words, as in "Coordinator and any 1 of Voter", and as one set that does it. */
export function describeAssumptions({
  minimalReliable,
  groups,
}: WeakestAssumptions): { text: string; roles: string[] }[] {
  return (groups ?? groupSets(minimalReliable, new Map())).map((group) => ({
    text: describeGroup(group),
    roles: [...group.roles, ...group.quotas.flatMap(({ members, count }) => members.slice(0, count))],
  }));
}

function reliableSets(
  oracle: Oracle,
  families: Families,
  dashed: Set<string>,
): { sets: string[][]; groups: Group[]; complete: boolean } {
  const { roles } = oracle.protocol;
  const known = [...families].flatMap(([family, members]) => groupByBudget(oracle, family, members) ?? []);
  const found = minimalReliableSets(oracle, known);
  let { complete } = found;
  const hopeful = found.sets.filter((reliable) => {
    const rules = oracle.dashedHopes({ reliable });
    for (const rule of rules ?? []) dashed.add(rule);
    complete &&= rules !== undefined;
    return rules?.length === 0;
  });
  const sets = inOrder(hopeful, roles);
  let groups = groupSets(sets, families);
  for (const group of complete ? [] : known) {
    const ways = waysToFill(group.quotas[0], MAX_CANDIDATE_SETS).map((members) => [...group.roles, ...members]);
    const fresh = ways.filter((way) => !groups.some((other) => fills(way, other)));
    if (fresh.length === 0) continue;
    sets.push(...fresh.slice(0, Math.max(1, MAX_CANDIDATE_SETS - sets.length)));
    groups = [...groups.filter((other) => !fills(other.roles, group)), group];
  }
  return { sets: inOrder(sets, roles), groups, complete };
}

/**
 * With every other role reliable, any k of a family's n members are enough just if it can take n - k crashes. That
 * settles all those sets in a few checks, whether or not the members are alike.
 */
function groupByBudget(oracle: Oracle, family: string, members: readonly string[]): Group | undefined {
  const { roles, maxCrashes } = oracle.protocol;
  const others = roles.map(({ name }) => name).filter((name) => !members.includes(name));
  const most = Math.min(maxCrashes ?? Infinity, members.length);
  const { budget } = largestBudget(oracle, others, most);
  if (!budget || budget === most || oracle.dashedHopes({ reliable: 'all' })?.length !== 0) return undefined;
  return { roles: others, quotas: [{ family, members, count: members.length - budget }] };
}

/**
 * A sufficient set has a role from every counterexample, so only the minimal such sets are ever checked. Those that
 * fill a `known` group need no check.
 */
function minimalReliableSets(oracle: Oracle, known: readonly Group[]): { sets: string[][]; complete: boolean } {
  // To show that a quota of k is the least takes a counterexample for each k - 1 members. Large families are passed over.
  const passedOver = known
    .flatMap(({ quotas }) => quotas)
    .filter(({ members: { length }, count }) => waysToChoose(length, count - 1) * length > MAX_EFFORT)
    .flatMap(({ members }) => members);
  const sufficient: string[][] = [];
  let candidates: string[][] = [[]];
  let complete = passedOver.length === 0;
  for (let candidate = candidates.shift(); candidate; candidate = candidates.shift()) {
    const reliable = candidate;
    const runs = known.some((group) => fills(reliable, group)) ? [] : oracle.counterexamples({ reliable });
    if (!runs) complete = false;
    else if (runs.length === 0) sufficient.push(reliable);
    else {
      const failures = runs.map((run) => crashedIn(run).filter((role) => !passedOver.includes(role)));
      candidates = failures.reduce((sets, crashed) => hitting(sets, crashed, sufficient), [reliable, ...candidates]);
    }
    if (sufficient.length + candidates.length > MAX_CANDIDATE_SETS) {
      candidates.length = Math.max(0, MAX_CANDIDATE_SETS - sufficient.length);
      complete = false;
    }
  }
  return { sets: sufficient, complete };
}

/** The smallest sets first, and all by the order of the protocol's roles. */
function inOrder(sets: readonly string[][], roles: Protocol['roles']): string[][] {
  const indexed = sets.map((set) => roles.flatMap(({ name }, index) => (set.includes(name) ? [index] : [])));
  indexed.sort(
    (a, b) => a.length - b.length || (a.map((index, at) => index - b[at]).find((difference) => difference !== 0) ?? 0),
  );
  return indexed.map((set) => set.map((index) => roles[index].name));
}

/** Grows each set that has none of `crashed` by one of them, and keeps what is still minimal. */
function hitting(sets: readonly string[][], crashed: readonly string[], sufficient: readonly string[][]): string[][] {
  const hits = (set: readonly string[]): boolean => set.some((role) => crashed.includes(role));
  const kept = sets.filter(hits);
  const smaller = [...sufficient, ...kept];
  const grown = sets.filter((set) => !hits(set)).flatMap((set) => crashed.map((role) => [...set, role]));
  const minimal = grown.filter((set) => !smaller.some((other) => other.every((role) => set.includes(role))));
  return [...kept, ...minimal].sort((a, b) => a.length - b.length).slice(0, MAX_CANDIDATE_SETS + 1);
}

interface Budget {
  readonly budget: number | null;
  readonly complete: boolean;
}

function crashBudget(oracle: Oracle, dashed: Set<string>): Budget {
  const { roles } = oracle.protocol;
  const reliable = roles.filter((role) => role.reliable).map(({ name }) => name);
  const found = largestBudget(oracle, reliable, roles.length - reliable.length);
  const rules = found.budget === null ? [] : oracle.dashedHopes({ maxCrashes: found.budget });
  for (const rule of rules ?? []) dashed.add(rule);
  return rules?.length === 0 ? found : { budget: null, complete: found.complete && rules !== undefined };
}

/** Narrows the answer from above by counterexamples, and from below by bisection where a check is undecided. */
function largestBudget(oracle: Oracle, reliable: readonly string[], most: number): Budget {
  let [holdsUpTo, failsFrom, unknownFrom] = [-1, most + 1, Infinity];
  for (let top = most; holdsUpTo < top; top = Math.min(failsFrom, unknownFrom) - 1) {
    const maxCrashes = unknownFrom === Infinity ? top : Math.ceil((holdsUpTo + top) / 2);
    const runs = oracle.counterexamples({ reliable, maxCrashes });
    if (!runs) unknownFrom = maxCrashes;
    else if (runs.length === 0) holdsUpTo = maxCrashes;
    else failsFrom = Math.min(...runs.map((run) => crashedIn(run).length));
  }
  return { budget: holdsUpTo < 0 ? null : holdsUpTo, complete: holdsUpTo + 1 === failsFrom };
}
