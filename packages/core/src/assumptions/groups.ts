import { listOf } from '../model/wording.js';

/** Each family's members, by its name. */
export type Families = ReadonlyMap<string, readonly string[]>;

/** Any `count` of a family's members. */
export interface Quota {
  readonly family: string;
  readonly members: readonly string[];
  readonly count: number;
}

/** Many sets of roles at once: `roles`, with any members that fill each quota. */
export interface Group {
  readonly roles: readonly string[];
  readonly quotas: readonly Quota[];
}

/** Joins distinct sets into groups. Members need not be alike, so a quota is made only if every way to fill it is there. */
export function groupSets(sets: readonly (readonly string[])[], families: Families): Group[] {
  let groups: Group[] = sets.map((roles) => ({ roles, quotas: [] }));
  for (const [family, members] of families) {
    const alike = new Map<string, { joined: Group; count: number; parts: Group[] }>();
    for (const group of groups) {
      const roles = group.roles.filter((role) => !members.includes(role));
      const count = group.roles.length - roles.length;
      const joined = { roles, quotas: [...group.quotas, { family, members, count }] };
      const key = JSON.stringify([roles, joined.quotas.map((quota) => [quota.family, quota.count])]);
      if (!alike.has(key)) alike.set(key, { joined, count, parts: [] });
      alike.get(key)?.parts.push(group);
    }
    groups = [...alike.values()].flatMap(({ joined, count, parts }) =>
      count > 0 && parts.length === waysToChoose(members.length, count) ? [joined] : parts,
    );
  }
  return groups;
}

/** Whether a set has all of some set of the group. */
export function fills(set: readonly string[], { roles, quotas }: Group): boolean {
  return (
    roles.every((role) => set.includes(role)) &&
    quotas.every(({ members, count }) => set.filter((role) => members.includes(role)).length >= count)
  );
}

/** The first `most` ways to fill a quota. */
export function waysToFill({ members, count }: Quota, most: number): string[][] {
  const ways: string[][] = [];
  const chosen = Array.from({ length: count }, (_, index) => index);
  while (ways.length < most) {
    ways.push(chosen.map((index) => members[index]));
    let at = count - 1;
    while (at >= 0 && chosen[at] === members.length - count + at) at--;
    if (at < 0) break;
    for (let next = chosen[at] + 1; at < count; at++) chosen[at] = next++;
  }
  return ways;
}

/** Exact as far as 2^53 allows. */
export function waysToChoose(size: number, count: number): number {
  let ways = 1;
  for (let taken = 0; taken < Math.min(count, size - count); taken++) ways = (ways * (size - taken)) / (taken + 1);
  return ways;
}

/** "Coordinator and any 1 of Voter"; empty for the empty set. */
export function describeGroup({ roles, quotas }: Group): string {
  const parts = quotas.map(({ family, members, count }) =>
    count === members.length ? `all of ${family}` : `any ${count} of ${family}`,
  );
  return listOf([...roles, ...parts], 'and', Infinity);
}
