import type { Viz } from '@viz-js/viz';

/** Graphviz could not get the memory that it needs. The next layout starts afresh. */
export class LayoutOutOfMemory extends Error {
  constructor(cause: unknown) {
    super('Graphviz ran out of memory while laying out the state machines', { cause });
  }
}

let loading: Promise<Viz> | undefined;

/** Lays a graph out as an `svg` element. Graphviz is large, so it is loaded on first use. */
export async function dotToSvg(dot: string): Promise<string> {
  try {
    loading ??= import('@viz-js/viz').then(({ instance }) => withoutConsoleErrors(instance));
    return (await loading).renderString(dot, { format: 'svg_inline' });
  } catch (error) {
    loading = undefined;
    throw /memory|alloc|\bOOM\b/i.test(String(error)) ? new LayoutOutOfMemory(error) : error;
  }
}

/** As it starts, Graphviz takes hold of `console.error`, to print there what it then throws. */
function withoutConsoleErrors<T>(start: () => T): T {
  const { error } = console;
  console.error = () => undefined;
  try {
    return start();
  } finally {
    console.error = error;
  }
}
