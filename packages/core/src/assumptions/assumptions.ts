import { check } from '../checker/check.js';
import type { CheckOptions, Counterexample } from '../checker/result.js';
import { withAssumptions, type Assumptions, type Protocol } from '../model/protocol.js';

export interface WeakestAssumptions {
  /** Each set of reliable roles that is enough, and has no role to spare; smallest first. None if even all are too few. */
  readonly minimalReliable: readonly (readonly string[])[];
  /** For the protocol's own reliable roles; `null` if it is not shown to hold even without a crash. */
  readonly maxCrashes: number | null;
  /** False if a limit was hit. What is listed still holds, but there may be more, or smaller, answers. */
  readonly complete: boolean;
}

/** There can be exponentially many minimal sets, and nobody reads more than these. */
const MAX_CANDIDATE_SETS = 2000;

/** The roles that crash in each counterexample: none if the properties hold, and `undefined` if that is unknown. */
type Oracle = (assumptions: Assumptions) => string[][] | undefined;

/**
 * Finds how little can be assumed for `options.properties` to hold. Both searches rest on monotonicity: a counterexample
 * stays one under any assumptions that allow its crashes. `timeoutMs` is for each of the two as a whole.
 */
export function weakestAssumptions(protocol: Protocol, options: CheckOptions): WeakestAssumptions {
  const reliable = minimalReliableSets(protocol, oracleFor(protocol, options));
  const crashes = largestBudget(protocol, oracleFor(protocol, options));
  return {
    minimalReliable: reliable.sets,
    maxCrashes: crashes.budget,
    complete: reliable.complete && crashes.complete,
  };
}

function oracleFor(protocol: Protocol, options: CheckOptions): Oracle {
  const deadline = Date.now() + (options.timeoutMs ?? Infinity);
  return (assumptions) => {
    if (Date.now() >= deadline || options.isCancelled?.()) return undefined;
    const timeoutMs = options.timeoutMs === undefined ? undefined : deadline - Date.now();
    const { properties, unsafePlaces } = check(withAssumptions(protocol, assumptions), { ...options, timeoutMs });
    const outcomes = Object.values(properties);
    const failures = [
      ...outcomes.filter((outcome) => outcome.verdict === 'fails'),
      ...unsafePlaces.slice(0, protocol.roles.length),
    ];
    if (failures.length === 0 && outcomes.some(({ verdict }) => verdict === 'unknown')) return undefined;
    return failures.map(({ counterexample }) => crashedIn(counterexample));
  };
}

function crashedIn({ steps }: Counterexample): string[] {
  return steps.flatMap((step) => (step.kind === 'crash' ? [step.role] : []));
}

/** A sufficient set has a role from every counterexample, so only the minimal such sets are ever checked. */
function minimalReliableSets({ roles }: Protocol, oracle: Oracle): { sets: string[][]; complete: boolean } {
  const sufficient: string[][] = [];
  let candidates: string[][] = [[]];
  let complete = true;
  for (let candidate = candidates.shift(); candidate; candidate = candidates.shift()) {
    const failures = oracle({ reliable: candidate });
    if (!failures) complete = false;
    else if (failures.length === 0) sufficient.push(candidate);
    else
      candidates = failures.reduce((sets, crashed) => hitting(sets, crashed, sufficient), [candidate, ...candidates]);
    if (sufficient.length + candidates.length > MAX_CANDIDATE_SETS) {
      candidates.length = Math.max(0, MAX_CANDIDATE_SETS - sufficient.length);
      complete = false;
    }
  }
  const indexed = sufficient.map((set) => roles.flatMap(({ name }, index) => (set.includes(name) ? [index] : [])));
  indexed.sort(
    (a, b) => a.length - b.length || (a.map((index, at) => index - b[at]).find((difference) => difference !== 0) ?? 0),
  );
  return { sets: indexed.map((set) => set.map((index) => roles[index].name)), complete };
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

/** Narrows the answer from above by counterexamples, and from below by bisection where a check is undecided. */
function largestBudget({ roles }: Protocol, oracle: Oracle): { budget: number | null; complete: boolean } {
  const unreliable = roles.filter(({ reliable }) => !reliable).length;
  let [holdsUpTo, failsFrom, unknownFrom] = [-1, unreliable + 1, Infinity];
  for (let top = unreliable; holdsUpTo < top; top = Math.min(failsFrom, unknownFrom) - 1) {
    const budget = unknownFrom === Infinity ? top : Math.ceil((holdsUpTo + top) / 2);
    const failures = oracle({ maxCrashes: budget === unreliable ? null : budget });
    if (!failures) unknownFrom = budget;
    else if (failures.length === 0) holdsUpTo = budget;
    else failsFrom = Math.min(...failures.map(({ length }) => length));
  }
  return { budget: holdsUpTo < 0 ? null : holdsUpTo, complete: holdsUpTo + 1 === failsFrom };
}
