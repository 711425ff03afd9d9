import { describeIndices, describeMembers, isBound } from './bindings.js';
import { locationKey, type Problem } from './problem.js';

const MEMBER = /[\p{L}\p{M}\p{N}_]+\[\d+\]/gu;

/**
 * Drops repeats, as arise when one block is reached from several places. One mistake that arises for many members or
 * values of an index becomes one problem, which names them.
 */
export function distinctProblems<T extends Problem>(problems: readonly T[]): T[] {
  const groups = new Map<string, T[]>();
  for (const problem of problems) {
    const { location, severity, code, message, bindings } = problem;
    const shape = message.replace(isBound(bindings) ? /-?\d+/g : /\[\d+\]/g, '#');
    const key = `${locationKey(location)} ${severity} ${code} ${shape}`;
    const group = groups.get(key);
    if (group) group.push(problem);
    else groups.set(key, [problem]);
  }
  return [...groups.values()].map((group) => {
    const [first] = group;
    const cases = describeCases(group);
    if (cases === undefined) return first;
    // Without its bindings it is left alone if it comes here again.
    return { ...first, message: `${first.message} This arises for ${cases}.`, bindings: undefined };
  });
}

function describeCases(group: readonly Problem[]): string | undefined {
  const bound = group.map(({ bindings }) => bindings).filter(isBound);
  const owners = new Set(bound.flatMap(({ member }) => member ?? []));
  if (owners.size > 1) return describeMembers(owners);
  const named = varyingMembers(group);
  if (named) return describeMembers(named);
  if (bound.length === 0) return undefined;
  if (bound[0].indices.size === 0 && [...owners].every((owner) => group[0].message.includes(owner))) return undefined;
  return [...owners, ...(bound[0].indices.size > 0 ? [describeIndices(bound)] : [])].join(', where ');
}

/** The members that stand at the first place where the messages name different ones. */
function varyingMembers(group: readonly Problem[]): Set<string> | undefined {
  if (group.length < 2) return undefined;
  const mentions = [...new Set(group.map(({ message }) => message))].map((message) => message.match(MEMBER) ?? []);
  return mentions[0]
    .map((_, place) => new Set(mentions.flatMap((members) => members.at(place) ?? [])))
    .find((members) => members.size > 1);
}
