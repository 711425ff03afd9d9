/** The value under `key`, which is made first if there is none. */
export function entryOf<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as V;
}

export interface Search<T> {
  /** Each vertex after all that it leads to, back edges apart. */
  readonly postorder: T[];
  /** Every cycle has one. */
  readonly backEdges: [from: T, to: T][];
}

export function depthFirst<T>(starts: Iterable<T>, successors: (vertex: T) => readonly T[]): Search<T> {
  const search: Search<T> = { postorder: [], backEdges: [] };
  const open = new Map<T, boolean>();
  const stack: { vertex: T; rest: Iterator<T> }[] = [];
  const enter = (vertex: T): void => {
    open.set(vertex, true);
    stack.push({ vertex, rest: successors(vertex)[Symbol.iterator]() });
  };
  for (const start of starts) {
    if (!open.has(start)) enter(start);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const next = top.rest.next();
      if (next.done) {
        open.set(top.vertex, false);
        search.postorder.push(top.vertex);
        stack.pop();
      } else if (!open.has(next.value)) enter(next.value);
      else if (open.get(next.value)) search.backEdges.push([top.vertex, next.value]);
    }
  }
  return search;
}
