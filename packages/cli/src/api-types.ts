// The public types: those of the JSON report and of the package's API. They import nothing, so they ship as they are.

export type PropertyName =
  'safe' | 'deadlock-free' | 'live' | 'terminating' | 'never-terminating' | 'weakly-live' | 'strongly-live';

/** Lines and columns count from 1. Columns count UTF-16 code units, as editors do, and the end is exclusive. */
export interface SourceRange {
  readonly start: { readonly line: number; readonly column: number };
  readonly end: { readonly line: number; readonly column: number };
}

export interface Diagnostic {
  readonly severity: 'error' | 'warning' | 'information' | 'hint';
  readonly code: string;
  readonly message: string;
  readonly range: SourceRange;
  /** If the checker found it: every property that this one cause breaks. */
  readonly breaks?: readonly PropertyName[];
  /** The rule that it breaks, if any. */
  readonly rule?: string;
  /** The steps of its trace, if it has one, then other places that play a part. */
  readonly related: readonly { readonly file: string; readonly message: string; readonly range: SourceRange }[];
}

export type RunStep =
  | {
      readonly kind: 'message' | 'lost' | 'send' | 'receive' | 'drop';
      readonly from: string;
      readonly to: string;
      readonly label: string;
    }
  | { readonly kind: 'choose'; readonly role: string; readonly to: string }
  | { readonly kind: 'detect'; readonly role: string; readonly crashed: string }
  | { readonly kind: 'crash'; readonly role: string };

export interface Run {
  readonly steps: readonly RunStep[];
  /** The index of the step where an endless run starts to repeat. */
  readonly loopStart: number | null;
  /** The roles at fault or left waiting, and those that leave a message unread. */
  readonly roles: readonly string[];
  /** The queues whose first message is left waiting, if there are any. */
  readonly unread?: readonly { readonly from: string; readonly to: string }[];
}

export interface PropertyReport {
  readonly verdict: 'holds' | 'fails' | 'unknown';
  readonly required: boolean;
  readonly counterexample?: Run;
  /** What a verdict on unbounded queues rests on, where that is more than a run. */
  readonly basis?: { readonly kind: 'never-longer' | 'safe-and-live' | 'searched'; readonly capacity: number };
}

/** A rule is always required. A `possibly` that fails has no counterexample. */
export interface RuleReport extends PropertyReport {
  /** For a `possibly` that holds. */
  readonly witness?: Run;
}

export interface ProtocolReport {
  readonly name: string;
  /** The constants that it depends on, with the values that it was checked for. */
  readonly constants: Readonly<Record<string, number>>;
  readonly states: number;
  readonly milliseconds: number;
  /** What stopped the check early, if anything did. */
  readonly limit: 'states' | 'time' | 'memory' | 'capacity' | 'cancelled' | null;
  readonly properties: Partial<Record<PropertyName, PropertyReport>>;
  readonly rules: Readonly<Record<string, RuleReport>>;
  /** `null` where a send waits for its receive. */
  readonly queues: { readonly capacity: number | 'unbounded'; readonly volatile: boolean } | null;
  /** What the verdicts rest on that the file does not spell out, in words. */
  readonly notes: readonly string[];
}

/** One entry of `files` in the report of `crashstop check --format json`. */
export interface FileReport {
  readonly file: string;
  readonly diagnostics: readonly Diagnostic[];
  readonly protocols: readonly ProtocolReport[];
}

export interface ParseOptions {
  /** Where the text would be saved. Its extension gives the notation, and imports are read from beside it. */
  readonly path?: string;
  /** Folders in which to look for Scribble's modules. */
  readonly importPath?: readonly string[];
  /** Values in place of those of constants, as in `{ N: 5 }`. */
  readonly set?: Readonly<Record<string, number>>;
}

export interface ParseResult {
  /** What the editor shows as you type. */
  readonly diagnostics: readonly Diagnostic[];
  /** The protocols that have no errors. */
  readonly protocols: readonly {
    readonly name: string;
    readonly roles: readonly { readonly name: string; readonly reliable: boolean }[];
    readonly maxCrashes: number | null;
    readonly required: readonly PropertyName[];
    readonly constants: ProtocolReport['constants'];
    readonly rules: readonly string[];
    readonly queues: ProtocolReport['queues'];
  }[];
}

/** The flags of `crashstop check`. */
export interface CheckOptions extends ParseOptions {
  readonly properties?: readonly PropertyName[];
  readonly reliable?: readonly string[] | 'all';
  readonly maxCrashes?: number | null;
  /** The capacity of every queue; 0 for none. */
  readonly queues?: number | 'unbounded';
  readonly volatile?: boolean;
  readonly maxStates?: number;
  readonly maxMemoryBytes?: number;
  /** For each protocol, reading the text included. */
  readonly timeoutMs?: number;
  readonly reduction?: boolean;
}
