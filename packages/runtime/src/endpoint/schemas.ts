import { listOf, type Branch, type Protocol } from '@crashstop/core';
import { entriesOf } from '../contract/options.js';
import { opaqueTypesOf } from '../contract/payloads.js';
import type { SchemaIssue, StandardSchema } from '../contract/roles.js';

export type Validation = { readonly values: unknown[]; readonly problem?: undefined } | { readonly problem: string };

/** The schemas that a player was given, by the name of their opaque type. */
export class Validators {
  private readonly schemas: ReadonlyMap<string, StandardSchema>;

  constructor({ nodes }: Protocol, given: Readonly<Record<string, StandardSchema | undefined>> = {}) {
    const entries = entriesOf(given, (prototype) => '~standard' in prototype);
    this.schemas = new Map(entries.flatMap(([name, schema]) => (schema ? [[name, schema]] : [])));
    if (this.schemas.size === 0) return;
    const branches = nodes.flatMap((node) => (node.kind === 'end' ? [] : node.branches));
    const known = new Set(branches.flatMap(opaqueTypesOf).map(([, type]) => type));
    for (const [name, schema] of this.schemas) {
      if (!known.has(name))
        throw new TypeError(
          `schemas: the protocol has no opaque type ${name}. It has ${listOf([...known]) || 'none'}.`,
        );
      if (typeof schema['~standard']?.validate !== 'function')
        throw new TypeError(`schemas: ${name} is no Standard Schema.`);
    }
  }

  get names(): string[] {
    return [...this.schemas.keys()];
  }

  /** For each payload of a branch, its type if that has a schema; nothing if none has. */
  typesIn({ payloads }: Branch): (string | undefined)[] | undefined {
    if (this.schemas.size === 0) return undefined;
    const types = payloads.map((type) =>
      type.kind === 'opaque' && this.schemas.has(type.name) ? type.name : undefined,
    );
    return types.some((type) => type !== undefined) ? types : undefined;
  }

  /** The values as their schemas give them back, or the first problem. */
  async validate(types: readonly (string | undefined)[], given: readonly unknown[]): Promise<Validation> {
    const values = [...given];
    for (const [position, type] of types.entries()) {
      const schema = type === undefined ? undefined : this.schemas.get(type);
      if (!schema) continue;
      try {
        const result = await schema['~standard'].validate(given[position]);
        if (result.issues) return { problem: `not a valid ${type} (${describeIssue(result.issues[0])})` };
        values[position] = result.value;
      } catch (error) {
        return { problem: `not a valid ${type} (its schema threw ${String(error)})` };
      }
    }
    return { values };
  }
}

/** A schema's message seldom names the field that it is about. */
function describeIssue({ message, path = [] }: SchemaIssue = { message: 'no reason given' }): string {
  const keys = Array.from(path, (part) => String(typeof part === 'object' ? part.key : part));
  return keys.length > 0 ? `at ${keys.join('.')}: ${message}` : message;
}
