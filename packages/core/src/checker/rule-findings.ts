import type { RuleCase } from '../model/rules.js';
import { moversOf, StepRules } from '../semantics/steps.js';
import type { Goal } from './goals.js';
import type { Machine } from './machine.js';
import type { Monitor } from './monitor.js';
import type { Basis, Counterexample, RuleResult, Verdict } from './result.js';
import { compareTrails, toCounterexample, type Run } from './trail.js';

/** What the searches have established about one case of a rule. */
export class CaseFindings {
  /** A run that meets one of these breaks the case, or bears out a `possibly`. */
  readonly goals: readonly Goal[];
  run: Run | undefined;
  /** Whether there is nothing more to search for. */
  isSettled = false;
  basis: Basis | undefined;
  /** Those that the reduced search has yet to start from. */
  rootSets: number[][] | undefined;
  private hasNoRun = false;
  private wasArmed = false;

  constructor(readonly rule: RuleCase) {
    this.goals = rule.mode === 'eventually' ? ['deadlock', 'fair-starvation'] : ['sighting'];
  }

  get verdict(): Verdict {
    if (!this.run && !this.hasNoRun) return 'unknown';
    return this.hasNoRun === (this.rule.mode === 'possibly') ? 'fails' : 'holds';
  }

  get isUnreached(): boolean {
    return this.hasNoRun && !this.wasArmed;
  }

  /** Keeps the more direct run, and of two equal ones the later. */
  add(run: Run | undefined, monitor: Monitor): void {
    this.wasArmed ||= monitor.wasArmed;
    if (run && (!this.run || compareTrails(run.trail, this.run.trail) <= 0)) this.run = run;
  }

  settle(hasNoRun: boolean): void {
    this.isSettled = true;
    this.hasNoRun = hasNoRun;
  }
}

export function resultOf(machine: Machine, cases: readonly CaseFindings[]): RuleResult {
  const unreached = cases.flatMap(({ isUnreached }, index) => (isUnreached ? [index] : []));
  const [verdict, deciding] = decidingCase(cases);
  if (!deciding) return { verdict, unreached };
  const { run, rule, basis } = deciding;
  const which = verdict === 'fails' || (verdict === 'holds' && run) ? { case: cases.indexOf(deciding) } : {};
  if (!run) return { verdict, ...which, unreached, ...(basis && { basis }) };
  return {
    verdict,
    ...which,
    [verdict === 'fails' ? 'counterexample' : 'witness']: shown(machine, rule, run),
    unreached,
  };
}

function decidingCase(cases: readonly CaseFindings[]): [Verdict, CaseFindings | undefined] {
  const failing = cases.filter(({ verdict }) => verdict === 'fails');
  failing.sort((a, b) => (a.run && b.run ? compareTrails(a.run.trail, b.run.trail) : 0));
  const deciding = failing.at(0) ?? cases.find(({ verdict }) => verdict === 'unknown') ?? cases.at(0);
  return [deciding?.verdict ?? 'holds', deciding];
}

/** It names the roles of its last step; for an `eventually`, those that it leaves waiting. */
function shown(machine: Machine, { mode }: RuleCase, run: Run): Counterexample {
  const { steps, loopStart } = toCounterexample(machine, { ...run, cells: [] });
  if (mode !== 'eventually') return { steps, loopStart, roles: moversOf(steps[steps.length - 1]) };
  const rules = new StepRules(machine.protocol);
  const last = steps.reduce((state, step) => rules.after(state, step) ?? state, rules.initial);
  const looping = new Set(steps.slice(loopStart ?? steps.length).flatMap(moversOf));
  return { steps, loopStart, roles: rules.waitingRoles(last).filter((role) => !looping.has(role)) };
}
