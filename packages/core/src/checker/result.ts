import type { Property } from '../model/properties.js';
import type { NodeId } from '../model/types.js';
import type { Fault, Step } from '../semantics/steps.js';

/** A real run from the start: a path to the faulty state, or a path and a loop. */
export interface Counterexample {
  readonly steps: readonly Step[];
  /** The index of the step where an endless run starts to repeat. */
  readonly loopStart: number | null;
  /** The roles at fault or left waiting. */
  readonly roles: readonly string[];
}

export type PropertyResult =
  { readonly verdict: 'holds' | 'unknown' } | { readonly verdict: 'fails'; readonly counterexample: Counterexample };

export type Verdict = PropertyResult['verdict'];

export interface UnsafePlace {
  readonly fault: Fault;
  /** Ends in a state that has the fault. */
  readonly counterexample: Counterexample;
}

export interface UnusedBranch {
  readonly node: NodeId;
  readonly label: string;
}

/** What stopped a check before it had decided everything. */
export type Limit = 'states' | 'time' | 'memory' | 'cancelled';

export interface CheckResult {
  /** Has exactly the properties that were asked for. */
  readonly properties: Partial<Record<Property, PropertyResult>>;
  /** Every distinct fault of a reachable state, the most direct first. Empty unless `safe` was asked for. */
  readonly unsafePlaces: readonly UnsafePlace[];
  /** The branches of the roles' nodes that no run takes. Only with `coverage`, and if no limit got in the way. */
  readonly unusedBranches?: readonly UnusedBranch[];
  readonly states: number;
  readonly milliseconds: number;
  readonly limit: Limit | null;
}

export interface CheckOptions {
  readonly properties: readonly Property[];
  readonly maxStates?: number;
  readonly timeoutMs?: number;
  /** For the states and edges that a check holds at one time. */
  readonly maxMemoryBytes?: number;
  /** On unless `false`. */
  readonly reduction?: boolean;
  /** Whether to look for `unusedBranches`. */
  readonly coverage?: boolean;
  /** Called many times a second during a long check, with the states visited so far. */
  readonly onProgress?: (states: number) => void;
  /** Polled as often. Once it says yes, what is undecided becomes `unknown`. */
  readonly isCancelled?: () => boolean;
}
