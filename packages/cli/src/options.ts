import { MPSTK_NAMES, PROPERTIES, type CheckOptions, type Property } from '@crashstop/core';
import { listOf } from '@crashstop/language';
import { InvalidArgumentError, type Command } from 'commander';

export function parseCount(text: string): number {
  if (!/^\d+$/.test(text) || !Number.isSafeInteger(Number(text)))
    throw new InvalidArgumentError('Expected a whole number.');
  return Number(text);
}

export function parsePositiveCount(text: string): number {
  if (parseCount(text) === 0) throw new InvalidArgumentError('Expected a whole number above 0.');
  return Number(text);
}

function parseSeconds(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('Expected a number of seconds above 0.');
  return Number(text);
}

export function parseList(text: string): string[] {
  const items = text
    .split(',')
    .map((item) => item.trim().normalize('NFC'))
    .filter((item) => item !== '');
  if (items.length === 0) throw new InvalidArgumentError('Expected names with commas between them.');
  return items;
}

export function parseProperty(name: string): Property {
  const property = PROPERTIES.find((candidate) => candidate === name || MPSTK_NAMES[candidate] === name);
  if (!property)
    throw new InvalidArgumentError(`There is no property ${name}. The properties are ${listOf(PROPERTIES)}.`);
  return property;
}

export interface LimitFlags {
  readonly maxStates?: number;
  readonly timeout?: number;
}

export function withLimitFlags(
  command: Command,
  timeoutMeaning = 'give up on a protocol after this many seconds',
): Command {
  return command
    .option('--max-states <n>', 'give up on a protocol after this many states', parsePositiveCount)
    .option('--timeout <seconds>', timeoutMeaning, parseSeconds);
}

export function limitsOf({ maxStates, timeout }: LimitFlags): Pick<CheckOptions, 'maxStates' | 'timeoutMs'> {
  return { maxStates, timeoutMs: timeout === undefined ? undefined : timeout * 1000 };
}
