import { canonicalUri } from '@crashstop/language';

/** The fields that hold a URI, in the protocol's answers and in our own. */
const URI_FIELDS = new Set(['uri', 'target']);

/** A canonical URI in the spelling of the closest folder above it that the client has named. */
export function spellBelow(folders: readonly string[], uri: string): string {
  const [closest] = folders
    .map((folder) => folder.replace(/\/?$/, '/'))
    .map((spelt) => ({ spelt, canonical: canonicalUri(spelt) }))
    .filter(({ canonical }) => uri.startsWith(canonical))
    .sort((a, b) => b.canonical.length - a.canonical.length);
  return closest ? closest.spelt + uri.slice(closest.canonical.length) : uri;
}

/** A copy of an answer, with each URI in it respelt. */
export function respell<T>(answer: T, spell: (uri: string) => string): T {
  const known = new Map<string, string>();
  const spelt = (uri: string): string => known.get(uri) ?? (known.set(uri, spell(uri)).get(uri) as string);
  const copy = (value: unknown, field = ''): unknown => {
    if (typeof value === 'string') return URI_FIELDS.has(field) ? spelt(value) : value;
    if (Array.isArray(value)) return value.map((item) => copy(item));
    if (typeof value !== 'object' || value === null) return value;
    // The keys of a workspace edit's `changes` are URIs.
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [field === 'changes' ? spelt(key) : key, copy(item, key)]),
    );
  };
  return copy(answer) as T;
}
