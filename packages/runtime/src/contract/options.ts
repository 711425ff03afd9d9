import { listOf } from '@crashstop/core';

/** The longest that a timer can wait, and more than any other limit needs. */
const LARGEST = 2 ** 31 - 1;

/** Fills in the numbers that are not given. A misspelt option would silently do nothing, so it is an error. */
export function withDefaults<Numbers extends Record<string, number>>(
  options: object,
  defaults: Numbers,
  otherNames: readonly string[],
): Numbers {
  if (typeof options !== 'object' || options === null) throw new TypeError('Expected the options in an object.');
  const names = [...otherNames, ...Object.keys(defaults)];
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new TypeError(`There is no option ${unknown}. The options are ${listOf(names, 'and', Infinity)}.`);
  const entries = Object.entries(defaults).map(([name, fallback]) => {
    const value = (options as Record<string, unknown>)[name] ?? fallback;
    if (typeof value !== 'number' || !Number.isInteger(value) || value < 1 || value > LARGEST)
      throw new RangeError(`${name} must be a whole number from 1 to ${LARGEST}.`);
    return [name, value];
  });
  return Object.fromEntries(entries) as Numbers;
}

/** What the user gave under each name. A literal's `__proto__: value` sets its prototype, though it compiles as a field. */
export function entriesOf<Value>(
  given: Readonly<Record<string, Value>>,
  isValue: (prototype: object) => boolean,
): [name: string, value: Value][] {
  const entries = Object.entries(given);
  const prototype = Object.getPrototypeOf(given);
  return prototype !== null && isValue(prototype) ? [['__proto__', prototype], ...entries] : entries;
}
