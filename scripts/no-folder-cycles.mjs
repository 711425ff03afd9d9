// An ESLint rule. Among the files and folders that lie side by side, no chain of imports leads from a folder back to it.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

const targetOf = (file, path) => resolve(dirname(file), path).replace(/\.js$/, '.ts');

/** The file or folder directly in `folder` that holds a path. */
const entryIn = (folder, path) => relative(folder, path).split(sep)[0];

const graphs = new Map();

/** For each entry of a folder, the other entries that it imports. */
function importsWithin(folder) {
  if (graphs.has(folder)) return graphs.get(folder);
  const graph = new Map();
  for (const name of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
    const file = join(folder, name);
    const from = entryIn(folder, file);
    const paths = ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles.map(({ fileName }) => fileName);
    const entries = paths.filter((path) => path.startsWith('.')).map((path) => entryIn(folder, targetOf(file, path)));
    graph.set(from, new Set([...(graph.get(from) ?? []), ...entries.filter((to) => to !== from && to !== '..')]));
  }
  graphs.set(folder, graph);
  // An editor keeps the rule loaded while files change.
  setImmediate(() => graphs.delete(folder)).unref();
  return graph;
}

/** A chain of imports from `start` to `goal` with a folder on it. */
function chainThroughFolder(graph, start, goal) {
  const hasFolder = (chain) => chain.some((entry) => !entry.endsWith('.ts'));
  const chains = new Map([[`${start} ${hasFolder([start, goal])}`, [goal, start]]]);
  for (const chain of chains.values()) {
    if (chain.at(-1) === goal && hasFolder(chain)) return chain;
    for (const next of chain.at(-1) === goal ? [] : (graph.get(chain.at(-1)) ?? [])) {
      const key = `${next} ${hasFolder([...chain, next])}`;
      if (!chains.has(key)) chains.set(key, [...chain, next]);
    }
  }
  return undefined;
}

export default {
  meta: { type: 'problem', schema: [] },
  create(context) {
    function checkImport({ source }) {
      if (!source?.value.startsWith('.')) return;
      const target = targetOf(context.filename, source.value);
      let folder = dirname(context.filename);
      while (entryIn(folder, target) === '..') folder = dirname(folder);
      const cycle = chainThroughFolder(
        importsWithin(folder),
        entryIn(folder, target),
        entryIn(folder, context.filename),
      );
      if (cycle) context.report({ node: source, message: `Import cycle between folders: ${cycle.join(' → ')}.` });
    }
    return { ImportDeclaration: checkImport, ExportAllDeclaration: checkImport, ExportNamedDeclaration: checkImport };
  },
};
