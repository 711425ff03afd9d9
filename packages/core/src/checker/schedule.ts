/**
 * How searches share the work. Which of them is cheapest depends on the protocol, so they take turns, and the first
 * to finish settles the matter.
 */
export interface Schedule {
  /** The states that the full search gets first: enough for most protocols. */
  readonly fullHeadStart: number;
  /** The work that the proof from pairs gets next. */
  readonly proofWork: number;
  /** The states that the reduced searches get then, between them. */
  readonly reducedHeadStart: number;
  /** The states that the full search gets for each further one of theirs, which takes some five times as long. */
  readonly fullPace: number;
  /** The states that the one-pair search gets before the searches of single roles start. */
  readonly onePairHeadStart: number;
  /** The states that it then gets for each of theirs. So does the full search, where it has no hope of finishing. */
  readonly pace: number;
  /** The states that each role's search gets at first. One that needs more starts again, after the others, with four times that. */
  readonly firstTurn: number;
  /** Up to this many reachable states, counterexamples are minimal. */
  readonly minimalUpTo: number;
}

export const SCHEDULE: Schedule = {
  fullHeadStart: 4096,
  proofWork: 2e9,
  reducedHeadStart: 32_768,
  fullPace: 25,
  onePairHeadStart: 8192,
  pace: 0.5,
  firstTurn: 4096,
  minimalUpTo: 100_000,
};
