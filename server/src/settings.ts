import type { CheckOptions } from '@crashstop/core';

export interface Settings {
  readonly trigger: 'onSave' | 'onChange' | 'never';
  /** Absent for the checker's own limit. */
  readonly maxStates?: number;
  readonly maxMemoryBytes?: number;
  readonly timeoutMs: number;
  /** Folders to look for Scribble modules in: absolute, or from a workspace folder. */
  readonly importPath: readonly string[];
}

/** The settings that bound a search. */
export function limitsOf({ maxStates, maxMemoryBytes, timeoutMs }: Settings): Omit<CheckOptions, 'properties'> {
  return { maxStates, maxMemoryBytes, timeoutMs };
}

const DEFAULT_TIMEOUT_SECONDS = 60;

/** Reads the `crashstop` section of a client's configuration. What is missing or malformed gets its default. */
export function readSettings(section: unknown): Settings {
  const { check, importPath } = (section ?? {}) as { check?: Record<string, unknown>; importPath?: unknown };
  const { trigger, maxStates, maxMemory, timeout } = check ?? {};
  const positive = (value: unknown): number | undefined => (typeof value === 'number' && value > 0 ? value : undefined);
  const megabytes = positive(maxMemory);
  return {
    trigger: trigger === 'onChange' || trigger === 'never' ? trigger : 'onSave',
    maxStates: positive(maxStates),
    maxMemoryBytes: megabytes && Math.ceil(megabytes * 2 ** 20),
    timeoutMs: 1000 * (positive(timeout) ?? DEFAULT_TIMEOUT_SECONDS),
    importPath: [importPath].flat().filter((path) => typeof path === 'string'),
  };
}
