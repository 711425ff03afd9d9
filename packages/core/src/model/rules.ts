/** Steps of one sort. Where `from` or `to` is left out, any role will do. */
export type StepPattern =
  | {
      /** `received` with the label `crash` is a detection. */
      readonly kind: 'received' | 'sent';
      readonly label: string;
      readonly from?: readonly string[];
      readonly to?: readonly string[];
    }
  | { readonly kind: 'crashes'; readonly roles: readonly string[] };

/** A step that fits any of the patterns. */
export type RuleEvent = readonly StepPattern[];

/** `[after A] MODE E [and F …] [until U]`. An `eventually` has one event, and no `until`. */
export interface RuleCase {
  readonly mode: 'never' | 'possibly' | 'eventually';
  readonly after?: RuleEvent;
  readonly events: readonly RuleEvent[];
  readonly until?: RuleEvent;
}

/** The user's own property. It has a case for each value of its `for`, and holds if they all do. */
export interface Rule {
  readonly name: string;
  readonly cases: readonly RuleCase[];
}
