/** What a fresh label says: that a role has crashed, given up or finished, or that a branch was chosen. */
export interface Farewell {
  readonly news: 'crashed' | 'gaveUp' | 'finished' | 'chosen' | 'ready';
  readonly about: string;
}

/** No notation can spell a label with this in it, so it is none of the user's. */
const MARK = '`';

/** The label that stands for a farewell until it is written. The members of a family share theirs. */
export function farewellLabel(news: Farewell['news'], role: string): string {
  return `${MARK}${news}${MARK}${declaredName(role)}`;
}

export function farewellOf(label: string): Farewell | undefined {
  if (!label.startsWith(MARK)) return undefined;
  const [, news, about] = label.split(MARK);
  return { news: news as Farewell['news'], about };
}

export function memberOf(role: string): { family: string; index: number } | undefined {
  const match = /^(.+)\[(\d+)\]$/.exec(role);
  return match ? { family: match[1], index: Number(match[2]) } : undefined;
}

/** The name in the header of the protocol: of the role itself, or of its family. */
export function declaredName(role: string): string {
  return memberOf(role)?.family ?? role;
}
