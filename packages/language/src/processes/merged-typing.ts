import { entryOf, type ProcessTyping, type SyntaxId } from '@crashstop/core';
import type { ProcessSourceMap } from './source-map.js';

/** The typing of a process as it is written: each place has the answers of all its copies. */
export function mergedTyping(map: ProcessSourceMap, typings: readonly ProcessTyping[]): ProcessTyping {
  const writtenIds = new Map<SyntaxId, readonly SyntaxId[]>();
  const written = (id: SyntaxId): readonly SyntaxId[] => {
    if (!writtenIds.has(id)) {
      const namesakes = map.namesakesOf(id);
      const originals = namesakes.filter((other) => !map.copyOf(other));
      for (const other of namesakes) writtenIds.set(other, originals);
    }
    return writtenIds.get(id) ?? [];
  };
  const merged = <T>(tableOf: (typing: ProcessTyping) => Iterable<[SyntaxId, Iterable<T>]>): Map<SyntaxId, T[]> => {
    const table = new Map<SyntaxId, T[]>();
    for (const [id, answers] of typings.flatMap((typing) => [...tableOf(typing)]))
      for (const original of written(id)) for (const answer of answers) entryOf(table, original, () => []).push(answer);
    return table;
  };
  return {
    problems: typings.flatMap(({ problems }) => problems),
    hasGaps: typings.some(({ hasGaps }) => hasGaps),
    environments: merged(({ environments }) => environments),
    types: merged(({ types }) => types),
    nodes: new Map([...merged(({ nodes }) => nodes)].map(([id, nodes]) => [id, new Set(nodes)])),
    protocols: new Map(
      typings.flatMap(({ protocols }) =>
        [...protocols].flatMap(([id, protocol]) => written(id).map((original) => [original, protocol] as const)),
      ),
    ),
    sessions: typings.flatMap(({ sessions }) => sessions),
  };
}
