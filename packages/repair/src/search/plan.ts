import type { Receive } from './receives.js';

/** Something that a handler does first, for a role that would otherwise be left waiting. */
export type Errand =
  | { readonly kind: 'tell'; readonly peer: string }
  | {
      readonly kind: 'listen';
      readonly peer: string;
      readonly options: readonly { readonly label: string; readonly payload: string }[];
    };

/** In a global protocol: once `crashed` has crashed, `from` and `to` have a last word, even if they had finished. */
export interface LastWord {
  readonly crashed: string;
  readonly from: string;
  readonly to: string;
}

/** What a role does in a new branch. */
export interface Handler {
  /**
   * `wind-down` stops too, but first tells each role that it would have gone on to talk with. `halt` watches the crashed
   * role for ever, which asks nothing of the roles that cannot see it.
   */
  readonly kind: 'stop' | 'wind-down' | 'carry-on' | 'halt';
  /** The message whose continuation it goes by. */
  readonly after: string;
  readonly errands: readonly Errand[];
  /** The peers that may themselves be giving up by the time that this handler hears from them. */
  readonly quitters: readonly string[];
  readonly lastWords?: readonly LastWord[];
}

/** A new branch of a receive: for `crash`, or for the label by which a peer says that it gives up. */
export interface Addition {
  readonly receive: Receive;
  readonly label: string;
  readonly handler: Handler;
}

/** A repair, as additions to the original text, by {@link keyOf}. It only ever adds, so nothing is lost. */
export type Plan = ReadonlyMap<string, Addition>;

export function keyOf({ receive, label }: Pick<Addition, 'receive' | 'label'>): string {
  return `${receive.offset} ${label}`;
}

export function withAdditions(plan: Plan, additions: readonly Addition[]): Plan {
  return new Map([...plan, ...additions.map((addition) => [keyOf(addition), addition] as const)]);
}

/** Which kind of handler to try first, and whether to go by the message that leads soonest to the end or latest. */
export interface Policy {
  readonly kind: Handler['kind'];
  readonly lingers?: boolean;
  /** Where projection merges several receives, one crash branch serves them all. This gives each its own. */
  readonly everywhere?: boolean;
  readonly lastWords?: readonly LastWord[];
}

/** The most modest first: carrying on makes up a message that never came. */
export const POLICIES: readonly Policy[] = [
  { kind: 'stop' },
  { kind: 'wind-down' },
  { kind: 'carry-on' },
  { kind: 'carry-on', lingers: true },
];

/** The handlers that a receive could have, the policy's own first. None for a watcher, which a new branch would make wait. */
export function handlersFor({ conversation, exchange }: Receive, policy: Policy): Handler[] {
  const labels = conversation.messagesByExit(exchange).map(({ label }) => label);
  if (policy.lingers) labels.reverse();
  const kinds = new Set([policy.kind, 'wind-down', 'carry-on', 'stop'] as const);
  return [...kinds].flatMap((kind) =>
    (kind === 'stop' || kind === 'halt' ? labels.slice(0, 1) : labels).map((after) => ({
      kind,
      after,
      errands: [],
      quitters: [],
      lastWords: policy.lastWords,
    })),
  );
}
