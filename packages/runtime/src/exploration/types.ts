import type { Step } from '../contract/definition.js';
import type { StandardSchema } from '../contract/roles.js';

type PlayerOf<Role> = Role extends { play(seat: string, player: infer Player): unknown } ? Player : never;
type Members<Roles> = {
  [Name in keyof Roles]: Roles[Name] extends { readonly members: readonly (infer Member)[] } ? Name | Member : never;
}[keyof Roles];

/** The function that `play` takes, for each role. A family's is for those members that have none of their own. */
export type Players<Roles> = { readonly [Name in Exclude<keyof Roles, Members<Roles>>]: PlayerOf<Roles[Name]> } & {
  readonly [Name in keyof Roles & Members<Roles>]?: PlayerOf<Roles[Name]>;
};

export interface ExploredRun {
  readonly steps: readonly Step[];
  /** The crashes that were injected. `Shop@2` stopped Shop before its second send, receive or watch. */
  readonly crashes: readonly string[];
  /** The roles that crashed. */
  readonly crashed: readonly string[];
  /** Whether `maxSteps` cut the run short. */
  readonly truncated: boolean;
}

export interface ExploreOptions {
  /** Called before each run, to reset what the players share. */
  readonly before?: () => unknown;
  /** Called after each run. Throw, or return false, to fail it. */
  readonly assert?: (run: ExploredRun) => unknown;
  /** Makes the one run that has these crashes, as a failure prints them. */
  readonly only?: readonly string[];
  /** For opaque types, as in `play`. */
  readonly schemas?: Readonly<Record<string, StandardSchema | undefined>>;
  /** 1,000. Those with the fewest crashes come first. */
  readonly maxRuns?: number;
  /** Cuts a run short, as a protocol that never ends needs: 1,000. */
  readonly maxSteps?: number;
  /** A run in which nothing happens for this long fails: 5,000. */
  readonly timeoutMs?: number;
}

export interface Exploration {
  readonly runs: number;
  /** False if `maxRuns` or `maxSteps` left something untried. */
  readonly complete: boolean;
}
