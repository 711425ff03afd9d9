import type { Finished } from './states.js';

/** As much of https://standardschema.dev as is used here. Zod, Valibot and ArkType schemas have this shape. */
export interface StandardSchema<Value = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => SchemaResult<Value> | Promise<SchemaResult<Value>>;
  };
}

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type SchemaResult<Value> =
  { readonly value: Value; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

export type Schemas<Types> = { readonly [Name in keyof Types]?: StandardSchema<Types[Name]> };

export interface PlayOptions<Types = Record<string, unknown>> {
  /** For opaque types, by name. A role that sends a value that its own schema or its receiver's rejects has crashed. */
  readonly schemas?: Schemas<Types>;
  /** Aborting it crashes the role. */
  readonly signal?: AbortSignal;
}

export interface Playing {
  readonly role: string;
  /** A member's number in its family, from 1; otherwise 0. */
  readonly index: number;
  /** Aborted when the role is cut off, or the session fails. */
  readonly signal: AbortSignal;
}

/** Takes a role from its first state to its last. */
export type Player<Start> = (start: Start, playing: Playing) => Finished | Promise<Finished>;

export interface Role<Start, Types = Record<string, never>> {
  /** Joins a session, and resolves once the hub has seen the role finish. */
  play(seat: string, player: Player<Start>, options?: PlayOptions<Types>): Promise<void>;
}

/** Plays whichever member the seat is for. */
export interface Family<Member extends string, Start, Types = Record<string, never>> extends Role<Start, Types> {
  readonly members: readonly Member[];
}

/** An object that a generated module exports. */
export type AnyProtocol<Roles> = { readonly [Name in keyof Roles]: { readonly play: unknown } };

/** A protocol's roles, without the names of its families. */
export type RoleName<Roles> = {
  [Name in keyof Roles]: Roles[Name] extends { readonly members: unknown } ? never : Name;
}[keyof Roles];
