export interface Settings {
  readonly trigger: 'onSave' | 'onChange' | 'never';
  /** Absent for the checker's own limit. */
  readonly maxStates?: number;
  readonly timeoutMs: number;
}

const DEFAULT_TIMEOUT_SECONDS = 60;

/** Reads the `crashstop` section of a client's configuration. What is missing or malformed gets its default. */
export function readSettings(section: unknown): Settings {
  const { trigger, maxStates, timeout } =
    (section as { check?: Record<string, unknown> } | null | undefined)?.check ?? {};
  const positive = (value: unknown): number | undefined => (typeof value === 'number' && value > 0 ? value : undefined);
  return {
    trigger: trigger === 'onChange' || trigger === 'never' ? trigger : 'onSave',
    maxStates: positive(maxStates),
    timeoutMs: 1000 * (positive(timeout) ?? DEFAULT_TIMEOUT_SECONDS),
  };
}
