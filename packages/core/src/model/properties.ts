export const PROPERTIES = [
  'safe',
  'deadlock-free',
  'live',
  'terminating',
  'never-terminating',
  'weakly-live',
  'strongly-live',
] as const;

export type Property = (typeof PROPERTIES)[number];

/** Checked and shown for every protocol, required or not. */
export const STANDARD_PROPERTIES: readonly Property[] = PROPERTIES.slice(0, 5);

/** Required of a protocol that has no `ensures`. */
export const DEFAULT_REQUIRED: readonly Property[] = ['safe', 'deadlock-free', 'live'];

export const MPSTK_NAMES: Readonly<Record<Property, string>> = {
  safe: 'safety',
  'deadlock-free': 'deadlock-freedom',
  live: 'liveness+',
  terminating: 'termination',
  'never-terminating': 'never-termination',
  'weakly-live': 'liveness',
  'strongly-live': 'liveness++',
};

export function isProperty(name: string): name is Property {
  return (PROPERTIES as readonly string[]).includes(name);
}
