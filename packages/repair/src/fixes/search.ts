import { CRASH, moversOf, type Counterexample } from '@crashstop/core';
import { Trace } from '@crashstop/language';
import type { Candidate } from './candidate.js';
import { handlersFor, keyOf, withAdditions, type Addition, type Errand, type Plan, type Policy } from '../search/plan.js';
import { optionsOf } from '../search/receives.js';
import type { Workbench } from './workbench.js';

export interface SearchOptions {
  /** Whether every missing crash branch is to be added, or only what the starting candidates lead to. */
  readonly allCrashes: boolean;
  /** A bound that does not depend on the machine, so that a search that finishes always finds the same. */
  readonly maxCandidates: number;
  /** A branch whose kind of handler is not to change. */
  readonly pinned?: string;
}

export interface Start {
  readonly candidate: Candidate;
  readonly policy: Policy;
}

/** Errands in one handler. Past this it is the wrong handler. */
const MAX_ERRANDS = 12;

/**
 * Best-first search over plans. Only the new branches that a candidate's counterexample passes through are revised, and
 * a candidate counts as better if its shortest counterexample comes later.
 */
export function improve(bench: Workbench, starts: Iterable<Start>, options: SearchOptions): Candidate {
  const seen = new Set<string>();
  const frontier: (Start & { readonly rank: readonly number[] })[] = [];
  const lastTry = bench.tried + options.maxCandidates;
  let best: Candidate | undefined;
  /** Says whether to stop. */
  const consider = (start: Start): boolean => {
    const { candidate } = start;
    if (!best || compareRanks(shortfall(bench, candidate), shortfall(bench, best)) < 0) best = candidate;
    if (!seen.has(candidate.text))
      frontier.unshift({ ...start, rank: [...shortfall(bench, candidate), ...earliness(bench, candidate)] });
    seen.add(candidate.text);
    return bench.meetsGoals(best) || bench.isSpent || bench.tried >= lastTry;
  };

  for (const start of starts) if (consider(start)) return best as Candidate;
  const triedPlans = new Set<string>();
  while (frontier.length > 0) {
    const { candidate, policy } = frontier.sort((a, b) => compareRanks(a.rank, b.rank)).shift() as Start;
    for (const plan of revisions(bench, candidate, policy, options.pinned)) {
      const signature = JSON.stringify([...plan].map(([key, { handler }]) => [key, handler]).sort());
      if (triedPlans.has(signature)) continue;
      triedPlans.add(signature);
      const revised = bench.build(plan);
      if (
        revised ? consider({ candidate: bench.complete(revised, policy, options.allCrashes), policy }) : bench.isSpent
      )
        return best as Candidate;
    }
  }
  return best as Candidate;
}

/** How far a candidate is from what is wanted; lower is better, and earlier entries count first. */
export function shortfall(bench: Workbench, candidate: Candidate): number[] {
  const failing = bench.goals.filter((goal) => candidate.result.properties[goal]?.verdict === 'fails');
  const unproven = bench.goals.filter((goal) => !candidate.holds(goal));
  return [
    candidate.result.unsafePlaces.length,
    failing.filter((goal) => candidate.model.required.includes(goal)).length,
    failing.length,
    unproven.length,
  ];
}

export function compareRanks(a: readonly number[], b: readonly number[]): number {
  return a.map((value, index) => value - b[index]).find((difference) => difference !== 0) ?? 0;
}

function earliness(bench: Workbench, candidate: Candidate): number[] {
  const steps = firstFailure(bench, candidate)?.steps ?? [];
  return [-steps.filter(({ kind }) => kind === 'crash').length, -steps.length];
}

/** What is still wrong, apart from crash branches that are simply not there yet. */
export function firstFailure(bench: Workbench, { result }: Candidate): Counterexample | undefined {
  const mismatch = bench.goals.includes('safe')
    ? result.unsafePlaces.find(({ fault }) => fault.kind !== 'missing-crash-branch')
    : undefined;
  const others = bench.goals.filter((goal) => goal !== 'safe').map((goal) => result.properties[goal]);
  return (mismatch ?? others.find((outcome) => outcome?.verdict === 'fails'))?.counterexample;
}

function* revisions(
  bench: Workbench,
  candidate: Candidate,
  policy: Policy,
  pinned: string | undefined,
): Generator<Plan> {
  const failure = firstFailure(bench, candidate);
  if (!failure) return;
  const trace = new Trace(candidate.model, failure);
  const taken = branchesTaken(candidate, trace);
  for (const waiting of failure.roles) {
    const peer = trace.rules.actionOf(trace.finalState, waiting)?.peer;
    const errand = errandFor(waiting, trace);
    for (const { role, addition } of taken) {
      const { handler } = addition;
      if (role !== peer || !errand || handler.errands.length >= MAX_ERRANDS) continue;
      yield withAdditions(candidate.plan, [
        { ...addition, handler: { ...handler, errands: [...handler.errands, errand] } },
      ]);
    }
  }
  for (const { addition } of taken) {
    for (const handler of handlersFor(addition.receive, policy)) {
      const keepsKind = (handler.kind === 'carry-on') === (addition.handler.kind === 'carry-on');
      if (keyOf(addition) !== pinned || keepsKind) yield withAdditions(candidate.plan, [{ ...addition, handler }]);
    }
  }
}

/** The new branches that a run goes through, the latest first, each with the role that takes it. */
function branchesTaken(candidate: Candidate, trace: Trace): { role: string; addition: Addition }[] {
  const taken = new Map<Addition, string>();
  const states = trace.rules.replay(trace.steps.map(({ step }) => step)) ?? [];
  for (let index = trace.steps.length - 1; index >= 0; index--) {
    const { step } = trace.steps[index];
    if (step.kind !== 'detect' && step.kind !== 'message') continue;
    const role = moversOf(step).at(-1) as string;
    for (const { messages } of candidate.model.sitesOf(trace.rules.placeOf(states[index], role) as number)) {
      const message = messages.get(step.kind === 'detect' ? CRASH : step.label);
      const addition = message && candidate.additionAround(message);
      if (addition && !taken.has(addition)) taken.set(addition, role);
    }
  }
  return [...taken].map(([addition, role]) => ({ role, addition }));
}

/** What would release a role that is left waiting. */
function errandFor(waiting: string, trace: Trace): Errand | undefined {
  const action = trace.rules.actionOf(trace.finalState, waiting);
  if (action?.kind !== 'send') return action && { kind: 'tell', peer: waiting };
  return {
    kind: 'listen',
    peer: waiting,
    options: optionsOf(action.branches, trace.siteOf(waiting)).map(({ label, payload }) => ({ label, payload })),
  };
}
