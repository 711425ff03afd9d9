import {
  CRASH,
  findBranch,
  isWatcher,
  type ActionNode,
  type Branch,
  type CheckResult,
  type Counterexample,
  type Fault,
  type NodeId,
  type Property,
} from '@crashstop/core';
import type { Budget } from './budget.js';
import { farewellOf } from './farewells.js';
import { Recovery, type Manner, type Plan, type Task } from './recovery.js';
import { Inquest, type Revision, type Visit } from './revisions.js';

export interface Attempt {
  readonly recovery: Recovery;
  readonly result: CheckResult;
}

/** A failure that is being revised, and the decisions that it and the revisions tried so far have been blamed on. */
interface Branching {
  readonly plan: Plan;
  readonly untried: Revision[];
  readonly blamed: Set<string>;
  trying?: string;
}

const MAX_CANDIDATES = 600;
/** That manner only ever shortens a repair, so it gets less of the time. */
const MAX_SPARING_CANDIDATES = 120;
/** The properties that a role can break by waiting, which is what a revision can mend. */
const WAITING: readonly Property[] = ['deadlock-free', 'live', 'weakly-live', 'strongly-live'];

/**
 * Looks for a recovery in which nobody is left waiting. It starts from what each role's type suggests, and revises one
 * situation of each counterexample, depth first. At a dead end it goes back to the last decision that had a part in it.
 * If there is none, one in which nothing deadlocks will do, and failing that, the one that it started from.
 */
export function searchRecovery(task: Task, manner: Manner, goals: readonly Property[], budget: Budget): Attempt {
  const properties = [...new Set<Property>(['safe', ...goals])];
  const first = settle(task, { ...manner, decisions: new Map(), accepted: new Map() }, properties, budget);
  if (manner.isSilent || !first.recovery.isWhole) return first;
  const lesser = goals.filter((goal) => goal === 'safe' || goal === 'deadlock-free');
  const best = improved(first, goals, properties, budget);
  return best ?? (manner.isSparing ? undefined : improved(first, lesser, properties, budget)) ?? first;
}

function improved(
  first: Attempt,
  goals: readonly Property[],
  properties: readonly Property[],
  budget: Budget,
): Attempt | undefined {
  const path: Branching[] = [];
  let attempt = first;
  for (
    let tries =
      budget.limits.maxCandidates ?? (first.recovery.plan.isSparing ? MAX_SPARING_CANDIDATES : MAX_CANDIDATES);
    ;
    tries--
  ) {
    const { task, plan } = attempt.recovery;
    const failure = failureOf(attempt, goals);
    // Revisions leave branches behind that nothing takes any more.
    if (!failure && attempt.result.limit === null)
      return attempt === first ? first : settle(task, { ...plan, accepted: new Map() }, properties, budget);
    if (!failure || tries === 0 || budget.isSpent) return undefined;
    const inquest = new Inquest(attempt.recovery, failure);
    path.push({ plan, untried: inquest.revisions(), blamed: new Set(inquest.decided().map(nameOf)) });
    const branching = backtrack(path);
    if (!branching) return undefined;
    const revision = branching.untried.shift() as Revision;
    branching.trying = nameOf(revision);
    attempt = settle(task, revised(branching.plan, revision), properties, budget);
  }
}

/** Carries out a plan, giving each receive the branches that it turns out to need. */
export function settle(task: Task, start: Plan, properties: readonly Property[], budget: Budget): Attempt {
  for (let plan = start; ;) {
    const recovery = new Recovery(task, plan);
    const result = budget.check(recovery.protocol, properties);
    const accepted = new Map(plan.accepted);
    let isSettled = true;
    for (const { fault } of result.unsafePlaces) {
      const [node, branch] = remedyFor(fault, recovery) ?? [];
      for (let id = 0; branch && id < recovery.merged.length; id++) {
        if (recovery.merged[id] !== node) continue;
        const known = accepted.get(recovery.keyAt(id)) ?? [];
        if (known.some(({ label }) => label === branch.label)) continue;
        accepted.set(recovery.keyAt(id), [...known, branch]);
        isSettled = false;
      }
    }
    if (isSettled || !recovery.isWhole || budget.isSpent) return { recovery, result };
    plan = { ...plan, accepted };
  }
}

/** The receive that lacks a branch, and that branch as its sender has it. A watcher that got one would wait. */
function remedyFor(fault: Fault, { protocol, firstNew, task }: Recovery): [NodeId, Branch] | undefined {
  if (fault.kind === 'missing-crash-branch') return [fault.node, { label: CRASH, payloads: [], next: 0 }];
  const isOurs = farewellOf(fault.label) !== undefined || fault.peerNode >= firstNew || task.mends === true;
  if (fault.kind !== 'unexpected-label' || !isOurs || isWatcher(protocol.nodes[fault.peerNode])) return undefined;
  return [fault.peerNode, findBranch(protocol.nodes[fault.node] as ActionNode, fault.label) as Branch];
}

function failureOf({ result }: Attempt, goals: readonly Property[]): Counterexample | undefined {
  const outcomes = ['safe' as const, ...WAITING].filter((goal) => goals.includes(goal));
  return outcomes.map((goal) => result.properties[goal]).find((outcome) => outcome?.verdict === 'fails')
    ?.counterexample;
}

/** Drops the branchings that have nothing left to try, or no part in the dead end, and returns the last of the rest. */
function backtrack(path: Branching[]): Branching | undefined {
  while (path.at(-1)?.untried.length === 0) {
    const { blamed } = path.pop() as Branching;
    while (path.length > 0 && !blamed.has(path[path.length - 1].trying as string)) path.pop();
    for (const name of blamed) path.at(-1)?.blamed.add(name);
  }
  return path.at(-1);
}

function revised(plan: Plan, { exit, key, errands }: Revision): Plan {
  const decisions = new Map(plan.decisions).set(exit, new Map(plan.decisions.get(exit)).set(key, errands));
  return { ...plan, decisions };
}

function nameOf({ exit, key }: Visit): string {
  return exit + key;
}
