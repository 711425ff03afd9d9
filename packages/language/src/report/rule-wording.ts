import {
  CRASH,
  disarms,
  isEvent,
  watchRun,
  type RuleCase,
  type RuleEvent,
  type Step,
  type StepPattern,
} from '@crashstop/core';
import { familyOf } from '../problems/bindings.js';
import { listOf, quoteLabel } from '../problems/wording.js';

/** How a run breaks a `never` or an `eventually`, or bears out a `possibly`: "Depot receives `ship` though no `paid` came first". */
export function describeRun(rule: RuleCase, steps: readonly Step[], loops: boolean): string {
  const start = armedFrom(rule, steps);
  const arming = rule.after && describeOccurrence(rule.after, steps[start - 1]);
  const after = arming ? `after ${arming}, ` : '';
  if (rule.mode === 'eventually')
    return `${after}the run can ${loops ? 'go on for ever' : 'end'} with no ${describeEvent(rule.events[0])}`;
  const since = steps.slice(start);
  const happenings = rule.events
    .map((event) => ({ event, index: since.findIndex((step) => isEvent(event, step)) }))
    .sort((a, b) => a.index - b.index)
    .map(({ event, index }) => describeOccurrence(event, since[index]));
  const distinct = [...new Set(happenings)].map((words) => (words === arming ? `${words} again` : words));
  const though = rule.until ? ` though no ${describeEvent(rule.until)} came ${arming ? 'between' : 'first'}` : '';
  return `${after}${listOf(distinct)}${distinct.length > 1 && !arming && !though ? ' in one run' : ''}${though}`;
}

/** What a `possibly` asks for: "`commit` and `ack` after `vote`". */
export function describeWish({ after, events, until }: RuleCase): string {
  const wished = events.map((event) => {
    const words = describeEvent(event);
    return events.length > 1 && event.length > 1 ? `(${words})` : words;
  });
  return [
    listOf(wished),
    ...(after ? [`after ${describeEvent(after)}`] : []),
    ...(until ? [`with no ${describeEvent(until)} ${after ? 'between' : 'first'}`] : []),
  ].join(' ');
}

/** An event as a noun, which reads well after "no". */
export function describeEvent(event: RuleEvent): string {
  return listOf(
    event.map((pattern) => describePattern(pattern)),
    'or',
  );
}

function describePattern(pattern: StepPattern): string {
  if (pattern.kind === 'crashes') return `crash of ${nameOf(pattern.roles)}`;
  const part = (word: string, roles: readonly string[] | undefined): string =>
    roles ? ` ${word} ${nameOf(roles)}` : '';
  const { kind, label, from, to } = pattern;
  if (label === CRASH) return `detection${part('by', to)} of ${from ? `the crash of ${nameOf(from)}` : 'a crash'}`;
  return `${kind === 'sent' ? 'sending of ' : ''}${quoteLabel(label)}${part('from', from)}${part('to', to)}`;
}

/** A step as the event that it is, with the other role only if the rule names it. */
function describeOccurrence(event: RuleEvent, step: Step): string {
  if (step.kind === 'crash') return `${step.role} crashes`;
  if (step.kind === 'detect') return `${step.role} detects that ${step.crashed} crashed`;
  const { from, to, label } = step as Extract<Step, { label: string }>;
  const pattern = event.find((each) => isEvent([each], step)) as Extract<StepPattern, { label: string }>;
  return pattern.kind === 'sent'
    ? `${from} sends ${quoteLabel(label)}${pattern.to ? ` to ${to}` : ''}`
    : `${to} receives ${quoteLabel(label)}${pattern.from ? ` from ${from}` : ''}`;
}

/** The index of the first step that the rule saw since it was last armed. */
function armedFrom(rule: RuleCase, steps: readonly Step[]): number {
  const watches = watchRun(rule, steps);
  // A step that disarms a rule may arm it again at once.
  const isArming = (step: Step, index: number): boolean =>
    watches[index + 1].armed && (!watches[index].armed || disarms(rule, step));
  return steps.findLastIndex(isArming) + 1;
}

/** A rule names one role, or a family for any of its members. */
function nameOf(roles: readonly string[]): string {
  return roles.length === 1 ? roles[0] : (familyOf(roles[0] ?? '') ?? 'nobody');
}
