import { checkOnSchedule } from '../checker/check.js';
import type { CheckOptions, CheckResult, Counterexample } from '../checker/result.js';
import { SCHEDULE } from '../checker/schedule.js';
import { withAssumptions, type Assumptions, type Protocol } from '../model/protocol.js';
import type { Rule } from '../model/rules.js';

/** Checks one protocol under many assumptions. `timeoutMs` is for all of them together. */
export class Oracle {
  private readonly deadline: number;
  /** The rules that more crashes can only break, and those that more crashes can only bear out. */
  private readonly demands: readonly Rule[];
  private readonly hopes: readonly Rule[];

  constructor(
    readonly protocol: Protocol,
    private readonly options: CheckOptions,
  ) {
    this.deadline = Date.now() + (options.timeoutMs ?? Infinity);
    const rules = options.rules ? (protocol.rules ?? []) : [];
    this.hopes = rules.filter(({ cases }) => cases.some(({ mode }) => mode === 'possibly'));
    this.demands = rules.filter((rule) => !this.hopes.includes(rule));
  }

  /**
   * Runs that break a property, a `never` or an `eventually`: none if they all hold, and nothing if that is unknown.
   * Each stays a counterexample under any assumptions that allow its crashes.
   */
  counterexamples(assumptions: Assumptions): Counterexample[] | undefined {
    const ofProperties = this.counterexamplesIn(this.check(assumptions, this.options.properties, []));
    if (ofProperties?.length || this.demands.length === 0) return ofProperties;
    const ofRules = this.counterexamplesIn(this.check(assumptions, [], this.demands));
    return ofRules?.length === 0 ? ofProperties : ofRules;
  }

  /** The `possibly` rules that fail, and so fail under stronger assumptions too; nothing if that is unknown. */
  dashedHopes(assumptions: Assumptions): string[] | undefined {
    if (this.hopes.length === 0) return [];
    const outcomes = this.check(assumptions, [], this.hopes)?.rules;
    const having = (verdict: string): string[] =>
      this.hopes.map(({ name }) => name).filter((name) => outcomes?.[name].verdict === verdict);
    return having('fails').length > 0 || having('holds').length === this.hopes.length ? having('fails') : undefined;
  }

  private check(
    assumptions: Assumptions,
    properties: CheckOptions['properties'],
    rules: readonly Rule[],
  ): CheckResult | undefined {
    const { options, deadline } = this;
    if (Date.now() >= deadline || options.isCancelled?.()) return undefined;
    const timeoutMs = options.timeoutMs === undefined ? undefined : deadline - Date.now();
    const protocol = withAssumptions({ ...this.protocol, rules }, assumptions);
    // Any counterexample will do, so none is worth a long search for a better one.
    return checkOnSchedule(protocol, { ...options, properties, timeoutMs }, { ...SCHEDULE, minimalUpTo: 0 });
  }

  private counterexamplesIn(result: CheckResult | undefined): Counterexample[] | undefined {
    if (!result) return undefined;
    const outcomes = [...Object.values(result.properties), ...Object.values(result.rules ?? {})];
    const runs = [...outcomes, ...result.unsafePlaces.slice(0, this.protocol.roles.length)].flatMap((outcome) =>
      'counterexample' in outcome && outcome.counterexample ? [outcome.counterexample] : [],
    );
    return runs.length === 0 && outcomes.some(({ verdict }) => verdict === 'unknown') ? undefined : runs;
  }
}

export function crashedIn({ steps }: Counterexample): string[] {
  return steps.flatMap((step) => (step.kind === 'crash' ? [step.role] : []));
}
