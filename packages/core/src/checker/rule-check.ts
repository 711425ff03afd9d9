import type { Rule } from '../model/rules.js';
import { FullSearch } from './full-search.js';
import type { Goal, Questions } from './goals.js';
import { LimitReached } from './guard.js';
import type { StepCode } from './machine.js';
import { Monitor } from './monitor.js';
import type { Job } from './property-check.js';
import { Deepening, SHORT_QUEUE } from './queues/cut-off-search.js';
import type { QueueMachine } from './queues/queue-machine.js';
import { completeFairly } from './reductions/fair-run.js';
import { Focus } from './reductions/focus.js';
import { Mentions } from './reductions/mentions.js';
import { ReducedSearch } from './reductions/reduced-search.js';
import { distinctSteps, rootSetsOf } from './reductions/rule-roots.js';
import type { RuleResult } from './result.js';
import { CaseFindings, resultOf } from './rule-findings.js';

/** The most states that one search gets in each round, so that a hard case cannot keep an easy one from its verdict. */
const ROUNDS = [20_000, 500_000, Infinity];

/** Decides rules, each case by its own search of the protocol's product with the case's monitor. */
export class RuleCheck {
  private readonly findings: readonly (readonly CaseFindings[])[];
  private readonly deepenings = new Map<CaseFindings, Deepening>();
  /** Only tells how large the protocol is. */
  private probe: FullSearch | undefined;
  private mentions: Mentions | undefined;
  private steps: readonly StepCode[] | undefined;

  constructor(
    private readonly job: Job,
    private readonly rules: readonly Rule[],
  ) {
    this.findings = rules.map(({ cases }) => cases.map((rule) => new CaseFindings(rule)));
  }

  run(): void {
    for (const states of ROUNDS) {
      const isAlone = this.findings.flat().filter(({ isSettled }) => !isSettled).length === 1;
      for (const cases of this.findings) this.searchCases(cases, isAlone ? Infinity : states);
      if (isAlone) break;
    }
    // Every other search goes on until it is settled, or throws at a limit.
    if (Object.values(this.report()).some(({ verdict }) => verdict === 'unknown')) throw new LimitReached('capacity');
  }

  report(): Record<string, RuleResult> {
    const { machine } = this.job;
    return Object.fromEntries(this.rules.map(({ name }, index) => [name, resultOf(machine, this.findings[index])]));
  }

  /** One case that fails is enough, but in a small protocol all are decided, for the most direct counterexample. */
  private searchCases(cases: readonly CaseFindings[], states: number): void {
    const { machine, schedule, reduction } = this.job;
    const { queues } = machine.protocol;
    let isBroken = cases.some((found) => found.isSettled && found.verdict === 'fails');
    for (const found of cases) {
      if (found.isSettled) continue;
      if (queues?.capacity === 'unbounded') this.searchUnbounded(found, states);
      else if (isBroken && !this.hasAtMost(schedule.minimalUpTo)) return;
      else if (!reduction || queues?.volatile || this.hasAtMost(schedule.fullHeadStart))
        this.searchFully(found, states);
      else if (this.searchInFocus(found, states) && this.hasAtMost(schedule.minimalUpTo))
        this.searchFully(found, Infinity);
      isBroken ||= found.isSettled && found.verdict === 'fails';
    }
  }

  private searchFully(found: CaseFindings, states: number): void {
    const { machine, guard } = this.job;
    guard.scoped(() => {
      const monitor = new Monitor(machine, guard, found.rule);
      const search = new FullSearch(machine, guard, questionOf(found), monitor);
      try {
        if (search.finish(this.minimalUpTo, states)) found.settle(search.runTo(found.goals) === undefined);
      } finally {
        found.add(search.runTo(found.goals), monitor);
      }
    });
  }

  /** True if it finds a run, which is then real but need not be the most direct. */
  private searchInFocus(found: CaseFindings, states: number): boolean {
    const { machine, guard } = this.job;
    const mentions = (this.mentions ??= new Mentions(machine, guard));
    const steps = (this.steps ??= distinctSteps(machine));
    guard.work(10 * steps.length);
    const monitor = new Monitor(machine, guard, found.rule);
    const isEventually = found.rule.mode === 'eventually';
    /** False if it ran out of states. */
    const searchFrom = (roots: number[], covering: boolean): boolean => {
      const focus = new Focus(machine, mentions, roots);
      const search = new ReducedSearch(machine, guard, questionOf(found), focus, covering, monitor);
      const isFinished = search.finish(this.minimalUpTo, states);
      const run = search.runTo(found.goals);
      found.add(run && isEventually ? completeFairly(machine, guard, run) : run, monitor);
      const isInDoubt =
        !run && isFinished && isEventually && search.covered && search.mayHave(['starvation']).length > 0;
      return isInDoubt ? searchFrom(roots, false) : isFinished;
    };
    found.add(undefined, monitor);
    const left = (found.rootSets ??= rootSetsOf(machine, monitor, steps).reverse());
    while (!found.run && left.length > 0 && guard.scoped(() => searchFrom(left[left.length - 1], true))) left.pop();
    if (found.run ?? left.length === 0) found.settle(!found.run);
    return found.run !== undefined;
  }

  private searchUnbounded(found: CaseFindings, states: number): void {
    const { machine, guard, schedule } = this.job;
    let deepening = this.deepenings.get(found);
    if (!deepening) {
      const monitor = new Monitor(machine, guard, found.rule);
      const collect = (search: FullSearch): void => found.add(search.runTo(found.goals), monitor);
      deepening = new Deepening(machine as QueueMachine, guard, this.minimalUpTo, collect, monitor);
      this.deepenings.set(found, deepening);
    }
    try {
      while (!found.run && deepening.deepen(questionOf(found), states));
      if (found.run ?? deepening.isWhole) found.settle(!found.run);
      // While it is cheap, longer queues are searched for a more direct run.
      while (
        found.run &&
        deepening.nextCutOff <= SHORT_QUEUE &&
        deepening.deepen(questionOf(found), schedule.fullHeadStart)
      );
    } finally {
      found.basis = deepening.basis;
    }
  }

  /** Only an `eventually` looks for cycles, and its monitor at most doubles the states. */
  private get minimalUpTo(): number {
    return 2 * this.job.schedule.minimalUpTo;
  }

  private hasAtMost(states: number): boolean {
    const { machine, guard } = this.job;
    this.probe ??= new FullSearch(machine, guard, new Map([['size', []]]));
    return this.probe.advance(states) && this.probe.size <= states;
  }
}

function questionOf({ goals }: CaseFindings): Questions<string> {
  return new Map<string, readonly Goal[]>([['rule', goals]]);
}
