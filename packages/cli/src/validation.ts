// What the command line's flags and the API's options may be. A value that is let through gets a verdict, so none is guessed at.
import { inspect } from 'node:util';
import { MPSTK_NAMES, PROPERTIES, type Assumptions, type Property } from '@crashstop/core';
import {
  describeMembers,
  filesUnder,
  isError,
  LIMITS,
  listOf,
  modelsToCheck,
  settableConstants,
  type Analysis,
  type SourceFile,
} from '@crashstop/language';
import { isFolder } from '@crashstop/language/node';

/** Its message says what was expected. Whoever catches it adds the name of the flag or option. */
export class InvalidValue extends Error {}

export function expect(isValid: boolean, expected: string): asserts isValid {
  if (!isValid) throw new InvalidValue(`Expected ${expected}.`);
}

export function validCount(value: unknown): number {
  expect(Number.isSafeInteger(value) && (value as number) >= 0, 'a whole number');
  return value as number;
}

export function validInteger(value: unknown): number {
  expect(Number.isSafeInteger(value), 'an integer');
  return value as number;
}

export function validPositiveCount(value: unknown): number {
  expect(Number.isSafeInteger(value) && (value as number) > 0, 'a whole number above 0');
  return value as number;
}

export function validAmount(value: unknown, unit: string): number {
  expect(typeof value === 'number' && value > 0, `a number of ${unit} above 0`);
  return value as number;
}

export function validCapacity(value: unknown): number | 'unbounded' {
  if (value === 'unbounded') return value;
  const isInRange = Number.isInteger(value) && (value as number) >= 0 && (value as number) <= LIMITS.queueCapacity;
  expect(isInRange, `a whole number up to ${LIMITS.queueCapacity.toLocaleString('en')}, or 'unbounded'`);
  return value as number;
}

/** A rendezvous has no buffers to lose, so a verdict there would only seem to answer the question. */
export function validVolatile({ queues, volatile }: Assumptions, analyses: readonly Analysis[]): void {
  const models = analyses.flatMap((analysis) => modelsToCheck(analysis, { queues }));
  if (volatile && models.length > 0 && !models.some(({ protocol }) => protocol.queues))
    throw new InvalidValue('Only queues can be volatile, and no protocol here has any. Give a capacity above 0 too.');
}

export function validBoolean(value: unknown): boolean {
  expect(typeof value === 'boolean', 'true or false');
  return value as boolean;
}

export function validStrings(value: unknown, what: string): string[] {
  expect(Array.isArray(value) && [...value].every((item) => typeof item === 'string'), `an array of ${what}`);
  return value as string[];
}

export function validFolder(path: string): string {
  if (!isFolder(path)) throw new InvalidValue(`There is no folder ${path}.`);
  return path;
}

export function validProperty(name: unknown): Property {
  const property = PROPERTIES.find((candidate) => candidate === name || MPSTK_NAMES[candidate] === name);
  if (property) return property;
  const shown = typeof name === 'string' ? name : inspect(name);
  throw new InvalidValue(`There is no property ${shown}. The properties are ${listOf(PROPERTIES)}.`);
}

/** A misspelt role would silently stay unreliable, so each name must be a role or a family of some protocol. */
export function validReliable(names: readonly string[], analyses: readonly Analysis[]): string[] {
  const models = analyses.flatMap((analysis) => modelsToCheck(analysis));
  const roles = new Set(models.flatMap(({ protocol }) => protocol.roles.map(({ name }) => name)));
  const families = models.flatMap((model) => [...model.families]);
  const wanted = names.map((name) => name.normalize('NFC'));
  const unknown = wanted.filter((name) => !roles.has(name) && !families.some(([family]) => family === name));
  const allRolesAreKnown = roles.size > 0 && !analyses.some(({ problems }) => problems.some(isError));
  if (unknown.length > 0 && allRolesAreKnown)
    throw new InvalidValue(`There is no role ${listOf(unknown, 'or')}. The roles are ${describeMembers(roles)}.`);
  return [...wanted, ...families.flatMap(([family, members]) => (wanted.includes(family) ? members : []))];
}

/** A misspelt constant would silently keep its value. What a syntax error or a missing import hides is not known. */
export function validConstantNames(names: Iterable<string>, files: readonly SourceFile[]): void {
  const known = new Set(files.flatMap(settableConstants).map(({ name }) => name));
  const unknown = [...names].filter((name) => !known.has(name));
  const isPartlyRead = ({ syntaxProblems, imports }: SourceFile): boolean =>
    syntaxProblems.length > 0 || [...imports.values()].some((target) => typeof target === 'string');
  if (unknown.length === 0 || files.length === 0 || files.flatMap(filesUnder).some(isPartlyRead)) return;
  const others =
    known.size > 0
      ? `${known.size > 1 ? 'The constants are' : 'The only one is'} ${listOf([...known])}.`
      : `Declare it first, as in \`const ${unknown[0]} = 3;\`.`;
  throw new InvalidValue(`There is no constant ${listOf(unknown, 'or')}. ${others}`);
}

/** Runs `validate`, and turns its complaint into the error that suits the caller. */
export function validated<T>(validate: () => T, toError: (complaint: string) => Error): T {
  try {
    return validate();
  } catch (error) {
    throw error instanceof InvalidValue ? toError(error.message) : error;
  }
}
