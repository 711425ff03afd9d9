import type { RuleCase } from '../model/rules.js';
import { disarms, hasSeenAll, isEvent, startWatch, watchStep, type Watch } from '../semantics/monitor.js';
import type { Guard } from './guard.js';
import { ENDED, RECEIVING, type Machine, type StepCode } from './machine.js';

const WATCH_BYTES = 512;

/** The steps that one case of a rule cannot tell apart. */
interface StepClass {
  readonly isSeen: boolean;
  readonly disarms: boolean;
  /** By watch, the watch after such a step. */
  readonly after: (number | undefined)[];
}

/** One case of a rule as a cell of the engine's states. It numbers the watches of `semantics/monitor.ts`, and keeps their steps. */
export class Monitor {
  /** At most this many watches come up. Number 0 is the first. */
  readonly size: number;
  readonly observed: readonly number[];
  private readonly watches: Watch[] = [];
  private readonly complete: boolean[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly classes = new Map<string, StepClass>();
  private readonly classOfStep = new Map<StepCode, StepClass>();

  constructor(
    private readonly machine: Machine,
    private readonly guard: Guard,
    readonly rule: RuleCase,
  ) {
    this.size = 1 + 2 ** rule.events.length;
    this.observed = [machine.watchCell];
    this.numberOf(startWatch(rule));
  }

  /** Whether some step shown to {@link after} has armed the rule, or it was armed from the start. */
  get wasArmed(): boolean {
    return this.watches.some(({ armed }) => armed);
  }

  after(watch: number, step: StepCode): number {
    return (this.classOf(step).after[watch] ??= this.numberOf(
      watchStep(this.rule, this.watches[watch], this.machine.describe(step)),
    ));
  }

  /** A step that it does not see leaves every watch as it is. */
  sees(step: StepCode): boolean {
    return this.classOf(step).isSeen;
  }

  hasSeenAll(watch: number): boolean {
    return this.complete[watch];
  }

  /** An armed `eventually` waits, as a role does. */
  kindOf(_cell: number, watch: number): number {
    return this.rule.mode === 'eventually' && this.watches[watch].armed ? RECEIVING : ENDED;
  }

  /** Whether a step ends that wait, even if it starts the next. */
  involves(step: StepCode): boolean {
    return this.classOf(step).disarms;
  }

  private classOf(code: StepCode): StepClass {
    const known = this.classOfStep.get(code);
    if (known) return known;
    const { rule } = this;
    const step = this.machine.describe(code);
    const matches = [rule.after, rule.until, ...rule.events].map((event) => isEvent(event, step));
    const key = matches.join();
    const found = this.classes.get(key) ?? { isSeen: matches.includes(true), disarms: disarms(rule, step), after: [] };
    this.classes.set(key, found);
    this.classOfStep.set(code, found);
    return found;
  }

  private numberOf(watch: Watch): number {
    const key = JSON.stringify(watch);
    if (!this.numbers.has(key)) {
      this.guard.reserve(WATCH_BYTES + 2 * key.length);
      this.numbers.set(key, this.watches.push(watch) - 1);
      this.complete.push(hasSeenAll(watch));
    }
    return this.numbers.get(key) as number;
  }
}
