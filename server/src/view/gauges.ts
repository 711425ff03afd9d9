import { hasSeenAll, watchRun, type Rule, type State, type Step, type StepRules, type Watch } from '@crashstop/core';
import { describeIndices, type Bindings, type ProtocolModel } from '@crashstop/language';
import type { Gauge } from './protocol.js';

const MAX_LABELS_SHOWN = 8;

/** For each position in a run, from the start, the queues that its last step changed. */
export function queueGauges(rules: StepRules, steps: readonly Step[], states: readonly State[]): Gauge[][] {
  const gaugeOf = ({ from, to }: { from: string; to: string }, state: State): Gauge => {
    const labels = rules.unread(state, { from, to }).map(({ label }) => label || '()');
    const more = labels.length > MAX_LABELS_SHOWN ? [`${labels.length - MAX_LABELS_SHOWN} more`] : [];
    const text = [...labels.slice(0, MAX_LABELS_SHOWN), ...more].join(', ');
    const isFull = labels.length === rules.protocol.queues?.capacity;
    return { kind: 'queue', name: `${from} → ${to}`, text: isFull ? `${text} (full)` : text, tone: 'neutral' };
  };
  const changedBy = (step: Step, index: number): Gauge[] => {
    const emptied = step.kind === 'crash' ? rules.unread(states[index]).filter(({ to }) => to === step.role) : [];
    const channels = step.kind === 'send' || step.kind === 'receive' || step.kind === 'drop' ? [step] : emptied;
    return channels.map((channel) => gaugeOf(channel, states[index + 1]));
  };
  return [[], ...steps.map(changedBy)];
}

/** How a run stands with a rule. */
export class RuleProgress {
  readonly rule: Rule;
  private readonly bindings: readonly Bindings[];
  /** By case, and then by position. */
  private readonly watches: Watch[][];
  /** For each case, the first position at which the run has broken it or borne it out. */
  private readonly settledAt: number[];

  /** `isOver` if no move is left, so that an event that is still owed need never come. */
  constructor(model: ProtocolModel, index: number, steps: readonly Step[], isOver: boolean) {
    this.rule = model.protocol.rules?.[index] as Rule;
    this.bindings = model.rules[index].cases;
    this.watches = this.rule.cases.map((each) => watchRun(each, steps));
    this.settledAt = this.watches.map((watches) => {
      if (this.mode === 'eventually') return isOver && watches[steps.length].armed ? steps.length : Infinity;
      return watches.some(hasSeenAll) ? watches.findIndex(hasSeenAll) : Infinity;
    });
  }

  /** The case that the run breaks first, and after how many steps. */
  breach(): { case: number; steps: number } | undefined {
    const steps = this.settledAt.reduce((first, position) => Math.min(first, position), Infinity);
    return this.mode === 'possibly' || steps === Infinity ? undefined : { case: this.settledAt.indexOf(steps), steps };
  }

  /** It speaks of this run alone, so it never says that a `never` or an `eventually` holds. */
  gaugeAt(position: number): Gauge {
    const { name, cases } = this.rule;
    const casesWhere = (test: (index: number) => boolean): number[] => [...cases.keys()].filter(test);
    const gauge = (text: string, tone: Gauge['tone'], some: readonly number[] = []): Gauge => {
      const isPartial = some.length > 0 && some.length < cases.length;
      const indices = isPartial ? ` for ${describeIndices(some.map((index) => this.bindings[index]))}` : '';
      return { kind: 'rule', name, text: text + indices, tone };
    };
    const settled = casesWhere((index) => this.settledAt[index] <= position);
    if (settled.length > 0 && this.mode === 'possibly')
      return gauge('has happened', settled.length === cases.length ? 'good' : 'neutral', settled);
    if (settled.length > 0) return gauge('broken', 'bad', settled);
    const armed = casesWhere((index) => this.watches[index][position].armed);
    if (armed.length === 0) return gauge('not armed', 'neutral');
    if (this.mode === 'eventually') return gauge('awaits its event', 'warning', armed);
    const seen = this.watches.map((watches) => watches[position].seen.filter(Boolean).length);
    const most = seen.reduce((a, b) => Math.max(a, b));
    const furthest = casesWhere((index) => seen[index] === most);
    if (most > 0) return gauge(`has seen ${most} of its ${cases[0].events.length} events`, 'warning', furthest);
    return this.mode === 'possibly' ? gauge('not yet', 'neutral') : gauge('armed', 'neutral', armed);
  }

  private get mode(): Rule['cases'][number]['mode'] | undefined {
    return this.rule.cases.at(0)?.mode;
  }
}
