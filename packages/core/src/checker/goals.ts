import type { Property } from '../model/properties.js';
import type { StepCode } from './machine.js';

/** The kinds of evidence that a search can look for. A queue that holds a message waits as a role does, and so does an armed `eventually`. */
export type Goal =
  /** An unsafe state. */
  | 'fault'
  /** A state with no move. */
  | 'halt'
  /** A state with no move, in which a role waits. */
  | 'deadlock'
  /** A state in which a role is *blocked*: it waits, and has no move. */
  | 'block'
  /** A cycle. */
  | 'loop'
  /** A cycle all round which a role is blocked. */
  | 'starvation'
  /** The same, on a fair cycle. */
  | 'fair-starvation'
  /** A cycle that leaves out a role that waits or watches. */
  | 'neglect'
  /** A state in which a role waits, and from which no run of moves moves it. */
  | 'doom'
  /** A state in which the monitor has seen all of its rule's events. */
  | 'sighting';

/** What a search is for. It goes on for as long as some question has met none of its goals. */
export type Questions<Question = Property> = ReadonlyMap<Question, readonly Goal[]>;

/** What refutes each property in the graph of all reachable states. */
export const REFUTED_BY: Readonly<Record<Property, readonly Goal[]>> = {
  safe: ['fault'],
  'deadlock-free': ['deadlock'],
  live: ['deadlock', 'fair-starvation'],
  terminating: ['deadlock', 'loop'],
  'never-terminating': ['halt'],
  'weakly-live': ['doom'],
  'strongly-live': ['deadlock', 'starvation'],
};

export function questionsOf(properties: readonly Property[]): Questions {
  return new Map(properties.map((property) => [property, REFUTED_BY[property]]));
}

/** Where a goal is met. */
export interface Witness {
  readonly state: number;
  /** From `state` back to it; empty if the goal needs no cycle. */
  readonly loop: readonly StepCode[];
  /** Those left waiting; for a `loop`, those that move. */
  readonly cells: readonly number[];
}
