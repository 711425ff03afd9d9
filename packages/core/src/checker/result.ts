import type { Property } from '../model/properties.js';
import type { NodeId } from '../model/types.js';
import type { Channel } from '../semantics/queues.js';
import type { Fault, Step } from '../semantics/steps.js';

/** A real run from the start: a path to the faulty state, or a path and a loop. */
export interface Counterexample {
  readonly steps: readonly Step[];
  /** The index of the step where an endless run starts to repeat. */
  readonly loopStart: number | null;
  /** The roles at fault or left waiting, and those that leave a message unread. */
  readonly roles: readonly string[];
  /** The queues whose first message is left waiting, if there are any. */
  readonly unread?: readonly Channel[];
}

/** What a verdict on unbounded queues rests on, where that is more than a run. */
export type Basis =
  /** No queue ever holds more than `capacity` messages, so the search saw every state. */
  | { readonly kind: 'never-longer'; readonly capacity: number }
  /** The protocol is safe and live at `capacity`, and more room changes nothing that a role sees. */
  | { readonly kind: 'safe-and-live'; readonly capacity: number }
  /** For `unknown`: nothing was found up to `capacity`. */
  | { readonly kind: 'searched'; readonly capacity: number };

export type PropertyResult =
  | { readonly verdict: 'holds' | 'unknown'; readonly basis?: Basis }
  | { readonly verdict: 'fails'; readonly counterexample: Counterexample; readonly basis?: undefined };

export type Verdict = PropertyResult['verdict'];

export interface RuleResult {
  readonly verdict: Verdict;
  /** The index of the case that fails, or that the witness is for. */
  readonly case?: number;
  /** For a `never` or an `eventually` that fails. A `possibly` that fails has no run to show. */
  readonly counterexample?: Counterexample;
  /** For a `possibly` that holds. */
  readonly witness?: Counterexample;
  /** The indices of the cases whose `after` is shown to happen on no run. */
  readonly unreached: readonly number[];
  readonly basis?: Basis;
}

export interface UnsafePlace {
  readonly fault: Fault;
  /** Ends in a state that has the fault. */
  readonly counterexample: Counterexample;
}

export interface UnusedBranch {
  readonly node: NodeId;
  readonly label: string;
}

/** What stopped a check before it had decided everything. `capacity` is for unbounded queues that keep growing. */
export type Limit = 'states' | 'time' | 'memory' | 'capacity' | 'cancelled';

export interface CheckResult {
  /** Has exactly the properties that were asked for. */
  readonly properties: Partial<Record<Property, PropertyResult>>;
  /** By name, in the protocol's order. Only with the option `rules`, and if the protocol has any. */
  readonly rules?: Readonly<Record<string, RuleResult>>;
  /** Every distinct fault of a reachable state, the most direct first. Empty unless `safe` was asked for. */
  readonly unsafePlaces: readonly UnsafePlace[];
  /**
   * The branches of the roles' nodes that no run takes; in a large protocol, some may be missed. Only with `coverage`,
   * and if no limit got in the way.
   */
  readonly unusedBranches?: readonly UnusedBranch[];
  readonly states: number;
  readonly milliseconds: number;
  readonly limit: Limit | null;
}

export interface CheckOptions {
  readonly properties: readonly Property[];
  /** Whether to decide the protocol's rules too. */
  readonly rules?: boolean;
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
