import type { Viz } from '@viz-js/viz';

let loading: Promise<Viz> | undefined;

/** Lays a graph out as an `svg` element. Graphviz is large, so it is loaded on first use. */
export async function dotToSvg(dot: string): Promise<string> {
  loading ??= import('@viz-js/viz').then(({ instance }) => instance());
  return (await loading).renderString(dot, { format: 'svg_inline' });
}
