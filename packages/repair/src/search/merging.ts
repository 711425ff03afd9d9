import type { NodeId } from '@crashstop/core';

/** For each node, the first that goes on alike for ever: with the same shape, and successors that do. */
export function representatives(shapes: readonly string[], successors: readonly (readonly NodeId[])[]): NodeId[] {
  const firstOfEach = (keys: readonly string[]): NodeId[] => {
    const firsts = new Map<string, NodeId>();
    return keys.map((key, id) => firsts.get(key) ?? (firsts.set(key, id), id));
  };
  for (let classes = firstOfEach(shapes); ;) {
    const coarse = classes;
    classes = firstOfEach(successors.map((nexts, id) => `${coarse[id]} ${nexts.map((next) => coarse[next]).join()}`));
    if (classes.every((first, id) => first === coarse[id])) return classes;
  }
}
