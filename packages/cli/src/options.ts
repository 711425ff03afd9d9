import type { Assumptions, CheckOptions, Property } from '@crashstop/core';
import type { Analysis, Overrides } from '@crashstop/language';
import { InvalidArgumentError, type Command } from 'commander';
import { CommandError } from './exit.js';
import {
  expect,
  validAmount,
  validated,
  validCapacity,
  validCount,
  validPositiveCount,
  validProperty,
  validReliable,
  validVolatile,
} from './validation.js';

/** Makes a validation into a parser of a flag's text. */
export function flagParser<T>(validate: (text: string, earlier?: T) => T): (text: string, earlier?: T) => T {
  return (text, earlier) =>
    validated(
      () => validate(text, earlier),
      (complaint) => new InvalidArgumentError(complaint),
    );
}

/** `Number` alone would take `0x10`, `1e3` and the empty text. */
export function integerOf(text: string): number {
  return /^-?\d+$/.test(text) ? Number(text) : NaN;
}

export const parseCount: (text: string) => number = flagParser((text) => validCount(integerOf(text)));
export const parsePositiveCount: (text: string) => number = flagParser((text) => validPositiveCount(integerOf(text)));
export const parseProperty: (text: string) => Property = flagParser(validProperty);

export const parseList: (text: string) => string[] = flagParser((text) => {
  const items = text
    .split(',')
    .map((item) => item.trim().normalize('NFC'))
    .filter((item) => item !== '');
  expect(items.length > 0, 'names with commas between them');
  return items;
});

const parseSeconds = flagParser((text) => validAmount(Number(text), 'seconds'));

const parseBytes = flagParser((text) => {
  const [, amount, unit = 'm'] = /^([\d.]+) ?(?:([kmg])(?:i?b)?)?$/i.exec(text) ?? [];
  expect(Number(amount) > 0, 'a number of megabytes above 0, or a size such as 4G');
  return Number(amount) * 1024 ** ('kmg'.indexOf(unit.toLowerCase()) + 1);
});

export interface LimitFlags {
  readonly maxStates?: number;
  readonly timeout?: number;
  /** In bytes. */
  readonly maxMemory?: number;
}

export type Limits = Pick<CheckOptions, 'maxStates' | 'timeoutMs' | 'maxMemoryBytes'>;

export function withLimitFlags(
  command: Command,
  timeoutMeaning = 'give up on a protocol after this many seconds, reading its file included',
): Command {
  return command
    .option('--max-states <n>', 'give up on a protocol after this many states', parsePositiveCount)
    .option('--max-memory <size>', 'give up on a protocol whose states take more: megabytes, or as in 4G', parseBytes)
    .option('--timeout <seconds>', timeoutMeaning, parseSeconds);
}

export function limitsOf({ maxStates, timeout, maxMemory }: LimitFlags): Limits {
  return { maxStates, timeoutMs: timeout === undefined ? undefined : timeout * 1000, maxMemoryBytes: maxMemory };
}

export function withReliableFlag(command: Command): Command {
  return command.option(
    '--reliable <A,B>',
    "the roles that never crash, in place of the file's; or all, or none",
    parseList,
  );
}

export function withBudgetFlag(command: Command): Command {
  return command.option('--max-crashes <n>', 'how many roles may crash in one run', parseCount);
}

/** What `--reliable` says of the protocols of some files. */
export function reliableOf(
  { reliable }: { readonly reliable?: readonly string[] },
  analyses: readonly Analysis[],
): Overrides['reliable'] {
  if (!reliable) return undefined;
  if (reliable.length === 1 && ['all', 'none'].includes(reliable[0])) return reliable[0] === 'all' ? 'all' : [];
  return validated(
    () => validReliable(reliable, analyses),
    (complaint) => new CommandError(`--reliable: ${complaint}`),
  );
}

export type QueueFlags = Pick<Assumptions, 'queues' | 'volatile'>;

export function withQueueFlags(command: Command): Command {
  const parseCapacity = flagParser((text) => validCapacity(text === 'unbounded' ? text : integerOf(text)));
  return command
    .option('--queues <n|unbounded>', "the capacity of every queue, in place of the file's; 0 for none", parseCapacity)
    .option('--volatile', 'let the unread messages of a role that crashes die with it')
    .option('--no-volatile', 'keep them, though the file says volatile');
}

/** What `--queues` and `--volatile` say of the protocols of some files. */
export function queuesOf({ queues, volatile }: QueueFlags, analyses: readonly Analysis[]): QueueFlags {
  validated(
    () => validVolatile({ queues, volatile }, analyses),
    (complaint) => new CommandError(`--volatile: ${complaint}`),
  );
  return { queues, volatile };
}
