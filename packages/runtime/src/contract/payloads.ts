import { countOf, quoteLabel, type BasicType, type Branch } from '@crashstop/core';

const BASIC: Readonly<Record<BasicType, readonly [meaning: string, fits: (value: unknown) => boolean]>> = {
  int: ['a safe integer', Number.isSafeInteger],
  real: ['a finite number', Number.isFinite],
  bool: ['a boolean', (value) => typeof value === 'boolean'],
  string: ['a string', (value) => typeof value === 'string'],
  unit: ['null', (value) => value === null],
};

const NOT_JSON: ReadonlySet<string> = new Set(['undefined', 'function', 'symbol']);

/** Why some values are no payload for a branch. It never quotes them. */
export function payloadProblem({ label, payloads }: Branch, values: readonly unknown[]): string | undefined {
  if (values.length !== payloads.length)
    return `${quoteLabel(label)} carries ${countOf(payloads.length, 'value')}, not ${values.length}`;
  const index = payloads.findIndex((type, at) =>
    type.kind === 'basic' ? !BASIC[type.name][1](values[at]) : NOT_JSON.has(typeof values[at]),
  );
  if (index < 0) return undefined;
  const type = payloads[index];
  return `value ${index + 1} of ${quoteLabel(label)} must be ${type.kind === 'basic' ? BASIC[type.name][0] : 'JSON'}`;
}

/** The names of a branch's opaque payloads, each with its position. */
export function opaqueTypesOf({ payloads }: Branch): [position: number, type: string][] {
  const found: [number, string][] = [];
  payloads.forEach((type, position) => type.kind === 'opaque' && found.push([position, type.name]));
  return found;
}
