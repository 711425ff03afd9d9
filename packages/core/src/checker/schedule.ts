/**
 * How searches share the work. Which of them is cheapest depends on the protocol, so they take turns, and the first
 * to finish settles the matter.
 */
export interface Schedule {
  /** The states that the full search gets first: enough for most protocols. */
  readonly fullHeadStart: number;
  /** The states that the one-pair search gets before the searches of single roles start. */
  readonly onePairHeadStart: number;
  /** The states that each of the two then gets for each state of the searches after it. */
  readonly pace: number;
  /** Up to this many reachable states, counterexamples are minimal. */
  readonly minimalUpTo: number;
}

export const SCHEDULE: Schedule = { fullHeadStart: 4096, onePairHeadStart: 16_384, pace: 0.5, minimalUpTo: 100_000 };
