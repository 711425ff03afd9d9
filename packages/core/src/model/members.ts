export interface Member {
  readonly family: string;
  /** Counted from 1. */
  readonly number: number;
}

/** Expansion leaves nothing of a family but its members' names, such as `Voter[1]`. */
export function memberNamed(name: string): Member | undefined {
  const match = /^(.+)\[([1-9]\d{0,8})\]$/su.exec(name);
  return match ? { family: match[1], number: Number(match[2]) } : undefined;
}
