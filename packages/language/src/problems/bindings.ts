import { memberNamed } from '@crashstop/core';
import { countOf, listOf } from './wording.js';

/** Which of the many copies of a piece of source is meant. */
export interface Bindings {
  /** The indices in scope, by name. */
  readonly indices: ReadonlyMap<string, number>;
  /** In the type of a family's member, that member. */
  readonly member?: string;
  /** In a global protocol, the role or family that each name written there stands for. */
  readonly roles?: ReadonlyMap<string, string>;
}

export const UNBOUND: Bindings = { indices: new Map() };

export function isBound(bindings: Bindings | undefined): bindings is Bindings {
  return bindings !== undefined && (bindings.indices.size > 0 || bindings.member !== undefined);
}

/** `Voter[2]` or `Collect[2, 0]`; without values, the plain name. */
export function indexedName(name: string, values: readonly number[]): string {
  return values.length === 0 ? name : `${name}[${values.join(', ')}]`;
}

/** `Voter`, for `Voter[2]`; nothing for a name without a number. */
export function familyOf(member: string): string | undefined {
  return memberNamed(member)?.family;
}

/** "Voter[1] to Voter[40] and Voter[50]". */
export function describeMembers(members: Iterable<string>): string {
  const numbers = new Map<string, number[]>();
  for (const member of new Set(members)) {
    const { family = member, number } = memberNamed(member) ?? {};
    if (!numbers.has(family)) numbers.set(family, []);
    if (number !== undefined) numbers.get(family)?.push(number);
  }
  return listOf(
    [...numbers].flatMap(([family, values]) =>
      values.length === 0 ? family : runsOf(values, (value) => indexedName(family, [value])),
    ),
  );
}

/** "i = 1 to 3", or for several indices, the first of the cases. */
export function describeIndices(cases: readonly Bindings[]): string {
  const [{ indices }] = cases;
  if (indices.size === 1) {
    const [name] = indices.keys();
    const values = cases.flatMap((bindings) => bindings.indices.get(name) ?? []);
    return `${name} = ${listOf(runsOf(values, String))}`;
  }
  const [first, ...others] = new Set(
    cases.map((bindings) => [...bindings.indices].map(([name, value]) => `${name} = ${value}`).join(', ')),
  );
  return others.length === 0 ? first : `${first}, and in ${countOf(others.length, 'more case')}`;
}

function runsOf(values: readonly number[], write: (value: number) => string): string[] {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  const runs: string[] = [];
  for (let start = 0, end = 0; start < sorted.length; start = ++end) {
    while (sorted[end + 1] === sorted[end] + 1) end++;
    if (end - start >= 2) runs.push(`${write(sorted[start])} to ${write(sorted[end])}`);
    else runs.push(...sorted.slice(start, end + 1).map(write));
  }
  return runs;
}
