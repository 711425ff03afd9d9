import type { RuleCase, RuleEvent, StepPattern } from '../model/rules.js';
import { CRASH } from '../model/types.js';
import type { Step } from './steps.js';

/** What one case of a rule remembers of a run. */
export interface Watch {
  readonly armed: boolean;
  /** For each of the case's events, whether it has happened since the case was armed. */
  readonly seen: readonly boolean[];
}

export function startWatch({ after, events }: RuleCase): Watch {
  return { armed: after === undefined, seen: events.map(() => false) };
}

/** The meaning of a rule: a step first disarms it, then is noted if it is still armed, and otherwise may arm it. */
export function watchStep(rule: RuleCase, watch: Watch, step: Step): Watch {
  if (watch.armed && !disarms(rule, step)) {
    return { armed: true, seen: rule.events.map((event, index) => watch.seen[index] || isEvent(event, step)) };
  }
  return { armed: isEvent(rule.after, step), seen: rule.events.map(() => false) };
}

export function disarms({ mode, events, until }: RuleCase, step: Step): boolean {
  return isEvent(mode === 'eventually' ? events[0] : until, step);
}

/** This breaks a `never`, and bears out a `possibly`. It is never so of an `eventually`, which owes its event while armed. */
export function hasSeenAll({ armed, seen }: Watch): boolean {
  return armed && seen.every(Boolean);
}

/** The watches along a run, from the start: one more than there are steps. */
export function watchRun(rule: RuleCase, steps: readonly Step[]): Watch[] {
  const watches = [startWatch(rule)];
  for (const step of steps) watches.push(watchStep(rule, watches[watches.length - 1], step));
  return watches;
}

export function isEvent(event: RuleEvent | undefined, step: Step): boolean {
  return event?.some((pattern) => fits(pattern, step)) ?? false;
}

function fits(pattern: StepPattern, step: Step): boolean {
  if (pattern.kind === 'crashes') return step.kind === 'crash' && pattern.roles.includes(step.role);
  const is = (kind: typeof pattern.kind, from: string, to: string, label: string): boolean =>
    pattern.kind === kind &&
    pattern.label === label &&
    (pattern.from?.includes(from) ?? true) &&
    (pattern.to?.includes(to) ?? true);
  switch (step.kind) {
    case 'message':
      return is(pattern.kind, step.from, step.to, step.label);
    case 'send':
    case 'lost':
      return is('sent', step.from, step.to, step.label);
    case 'receive':
      return is('received', step.from, step.to, step.label);
    case 'detect':
      return is('received', step.crashed, step.role, CRASH);
    default:
      return false;
  }
}
