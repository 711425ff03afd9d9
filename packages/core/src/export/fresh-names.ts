/** Hands out names that differ from each other and from those it was told are taken. */
export class FreshNames {
  private readonly taken: Set<string>;
  private readonly lastSuffix = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken);
  }

  /** `wanted` itself if it is free, else with a number after it. */
  claim(wanted: string): string {
    let name = wanted;
    let suffix = this.lastSuffix.get(wanted) ?? 1;
    while (this.taken.has(name)) name = `${wanted}${/\d$/.test(wanted) ? '_' : ''}${++suffix}`;
    this.lastSuffix.set(wanted, suffix);
    this.taken.add(name);
    return name;
  }

  /** A name for each key. Keys that are already spelled as wanted go first, so that they keep their spelling. */
  claimAll(keys: Iterable<string>, spell: (key: string) => string): Map<string, string> {
    const distinct = [...new Set(keys)];
    const kept = new Set(distinct.filter((key) => spell(key) === key && !this.taken.has(key)));
    for (const key of kept) this.taken.add(key);
    return new Map(distinct.map((key) => [key, kept.has(key) ? key : this.claim(spell(key))]));
  }
}

/** The nearest spelling that starts with an ASCII letter and goes on with ASCII letters, digits and underscores. */
export function asciiName(name: string, fallback: string): string {
  if (/^[a-zA-Z]\w*$/.test(name)) return name;
  const words =
    name
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .match(/[a-zA-Z0-9]+/g) ?? [];
  return (/^[a-zA-Z]/.test(words[0] ?? '') ? words : [fallback, ...words]).join('_');
}

/** The letters and digits of a name, each word with a capital. */
export function capitalised(name: string): string {
  const words = name.match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu) ?? [];
  return words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join('');
}

/** Keeps a user's text on one line, so that it cannot escape from a line comment. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ');
}
