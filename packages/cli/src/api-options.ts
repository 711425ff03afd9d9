import { inspect } from 'node:util';
import { closestName, notationOfPath } from '@crashstop/language';
import type { CheckOptions } from './api-types.js';
import { EXTENSIONS } from './reader.js';
import {
  expect,
  validAmount,
  validated,
  validBoolean,
  validCapacity,
  validCount,
  validFolder,
  validInteger,
  validPositiveCount,
  validProperty,
  validStrings,
} from './validation.js';

const VALIDATIONS: { readonly [Name in keyof CheckOptions]-?: (value: unknown) => CheckOptions[Name] } = {
  path: (value) => {
    expect(typeof value === 'string' && notationOfPath(value) !== undefined, `a path that ends in ${EXTENSIONS}`);
    return value as string;
  },
  importPath: (value) => validStrings(value, 'folders').map(validFolder),
  set: (value) => {
    const isPlain = Object.prototype.toString.call(value) === '[object Object]';
    expect(isPlain, 'an object with an integer for each constant, as in { N: 5 }');
    return Object.fromEntries(
      Object.entries(value as object).map(([name, each]) => [name.normalize('NFC'), validInteger(each)]),
    );
  },
  properties: (value) => {
    expect(Array.isArray(value) && value.length > 0, 'an array of one or more properties');
    return [...(value as unknown[])].map(validProperty);
  },
  reliable: (value) => (value === 'all' ? value : validStrings(value, "role names, or 'all'")),
  maxCrashes: (value) => (value === null || value === Infinity ? null : validCount(value)),
  queues: validCapacity,
  volatile: validBoolean,
  maxStates: (value) => (value === Infinity ? value : validPositiveCount(value)),
  maxMemoryBytes: (value) => validAmount(value, 'bytes'),
  timeoutMs: (value) => validAmount(value, 'milliseconds'),
  reduction: validBoolean,
};

/** Callers in JavaScript have no types to stop them. */
export function validArguments(text: unknown, options: unknown): CheckOptions {
  if (typeof text !== 'string') {
    const found = text instanceof Uint8Array ? "bytes. Decode them first, as with `toString('utf8')`" : shown(text);
    throw new TypeError(`The text must be a string, not ${found}.`);
  }
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw new TypeError(`The options must be an object, not ${shown(options)}.`);
  const entries = Object.entries(options).flatMap(([name, value]) => {
    if (!Object.hasOwn(VALIDATIONS, name)) {
      // Callers may pass a larger object of their own, but a misspelt option would leave another question answered.
      const likely = closestName(name, Object.keys(VALIDATIONS));
      if (likely) throw new TypeError(`There is no option ${name}. Did you mean ${likely}?`);
      return [];
    }
    const validate = VALIDATIONS[name as keyof CheckOptions];
    return value === undefined ? [] : [[name, validOption(name, value, () => validate(value))]];
  });
  return Object.fromEntries(entries) as CheckOptions;
}

export function validOption<T>(name: string, value: unknown, validate: () => T): T {
  return validated(
    validate,
    (complaint) => new RangeError(`The option ${name} cannot be ${shown(value)}. ${complaint}`),
  );
}

function shown(value: unknown): string {
  return inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 8, maxStringLength: 80 });
}
