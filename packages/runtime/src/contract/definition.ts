// A protocol as a generated module writes it down.

export type PayloadType = 'int' | 'real' | 'bool' | 'string' | 'unit' | { readonly opaque: string };

/** `next` is an index into the protocol's states. In a `choose`, the label is a peer, and leads to a send to it. */
export type BranchDefinition = readonly [label: string, payloads: readonly PayloadType[], next: number];

export type StateDefinition =
  | readonly [at: 'end', kind: 'end']
  | readonly [at: string, kind: 'send' | 'receive' | 'choose', peer: string, ...branches: BranchDefinition[]];

export interface RoleDefinition {
  readonly name: string;
  readonly reliable: boolean;
  readonly start: number;
  readonly family?: string;
}

type EventDefinition = readonly (
  | {
      readonly kind: 'received' | 'sent';
      readonly label: string;
      readonly from?: readonly string[];
      readonly to?: readonly string[];
    }
  | { readonly kind: 'crashes'; readonly roles: readonly string[] }
)[];

/** One case of a `never` rule. */
export interface RuleDefinition {
  readonly name: string;
  readonly after?: EventDefinition;
  readonly events: readonly EventDefinition[];
  readonly until?: EventDefinition;
}

export interface Definition {
  /** The version of this layout. */
  readonly format: 1;
  readonly name: string;
  /** Differs between versions of a protocol that behave differently. */
  readonly fingerprint: string;
  readonly maxCrashes: number | null;
  readonly queues?: { readonly capacity: number | 'unbounded'; readonly volatile: boolean };
  readonly roles: readonly RoleDefinition[];
  readonly states: readonly StateDefinition[];
  readonly never?: readonly RuleDefinition[];
}

/** A step of a run, as in the JSON report. */
export type Step =
  | {
      readonly kind: 'message' | 'lost' | 'send' | 'receive' | 'drop';
      readonly from: string;
      readonly to: string;
      readonly label: string;
    }
  | { readonly kind: 'choose'; readonly role: string; readonly to: string }
  | { readonly kind: 'detect'; readonly role: string; readonly crashed: string }
  | { readonly kind: 'crash'; readonly role: string };
