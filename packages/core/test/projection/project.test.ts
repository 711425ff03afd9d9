import assert from 'node:assert/strict';
import fc from 'fast-check';
import { project, type GlobalGraph, type GlobalPoint } from '../../src/index.js';
import { SEED } from '../support/generators.js';

const OPTIONS = { maxNodes: 100_000, samePayloads: () => true };
const branch = (label: string, next: number) => ({ label, payloads: [], next });
const message = (from: string, to: string, ...branches: ReturnType<typeof branch>[]): GlobalPoint => ({
  kind: 'interaction',
  from,
  to,
  branches,
});

/** Point 0 is the end. R mostly receives, so that much can be merged. */
const graphs = fc
  .noBias(fc.array(fc.array(fc.nat(839), { minLength: 6, maxLength: 6 }), { minLength: 5, maxLength: 10 }))
  .map((rows): GlobalGraph => [
    { kind: 'end' },
    ...rows.map(([route, labels, crash, ...nexts]) => {
      const [from, to] = ['AB', 'AB', 'BA', 'AR', 'AR', 'AR', 'BR', 'RA'][route % 8];
      const words = [
        ...[['a'], ['b'], ['a', 'b'], []][labels % 4],
        ...(crash % 2 || labels % 4 === 3 ? ['crash'] : []),
      ];
      const branches = words.map((label, index) => branch(label, nexts[index] % (rows.length + 1)));
      return { ...message(from, to, ...branches), handled: crash % 4 === 1 && words.length > 1 };
    }),
  ]);

/** The definition, word for word: what R does next if the protocol is at any of `seeds`, or nothing if that has no answer. */
function plainly(graph: GlobalGraph, seeds: number[]) {
  const own = (id: number) => graph[id].branches.filter(({ label }) => graph[id].to === 'R' || label !== 'crash');
  const isOwn = (id: number) => graph[id].from === 'R' || graph[id].to === 'R';
  const close = (starts: number[], intoHandlers: boolean) => {
    const [seen, handlers] = [new Set(starts), [] as number[]];
    for (const id of seen)
      for (const { label, next } of id === 0 || isOwn(id) ? [] : graph[id].branches)
        if (!intoHandlers && graph[id].handled && label === 'crash') handlers.push(next);
        else seen.add(next);
    return { ends: seen.has(0), actions: [...seen].filter((id) => isOwn(id) && own(id).length > 0), handlers };
  };
  const { ends, actions, handlers } = close(seeds, false);
  const labelsOf = (ids: number[]) => [...new Set(ids.flatMap(own).map(({ label }) => label))].sort();
  const shapes = (ids: number[]) =>
    new Set(ids.map((id) => (graph[id].to === 'R' ? graph[id].from : `!${labelsOf([id])}`)));
  if (shapes(actions).size > 1 || (ends && labelsOf(actions).some((label) => label !== 'crash'))) return undefined;
  const receives = close(handlers, true).actions.filter((id) => graph[id].to === 'R');
  const watches = shapes(receives).size === 1 && `${labelsOf(receives)}` === 'crash';
  const all =
    actions.length > 0
      ? [...actions, ...receives.filter((id) => graph[id].from === graph[actions[0]].from)]
      : watches
        ? receives
        : [];
  const after = (label: string) => all.flatMap(own).flatMap((each) => (each.label === label ? each.next : []));
  return {
    route: all.length > 0 ? graph[all[0]].from + graph[all[0]].to : '',
    next: labelsOf(all).map((label) => [label, after(label)] as const),
  };
}

describe('projection', () => {
  it('agrees with its definition on generated graphs with handlers', () => {
    const counts = { projected: 0, 'not-mergeable': 0 };
    fc.assert(
      fc.property(graphs, (graph) => {
        const result = project(graph, 1, 'R', OPTIONS);
        counts[result.kind]++;
        const pending = new Map([['', { seeds: [1], id: 0 }]]);
        for (const { seeds, id } of pending.values()) {
          const expected = plainly(graph, seeds);
          if (!expected) {
            assert.equal(result.kind, 'not-mergeable');
            assert.notEqual(result.labels[0], result.labels[1]);
            for (const label of result.labels)
              assert.ok(graph[result.choice].branches.some((each) => each.label === label));
            return;
          }
          const node = result.nodes?.[id];
          if (node) {
            assert.equal({ end: '', send: `R${node.peer}`, receive: `${node.peer}R` }[node.kind], expected.route);
            assert.deepEqual(
              node.branches?.map(({ label }) => label).sort() ?? [],
              expected.next.map(([label]) => label),
            );
          }
          for (const [label, after] of expected.next) {
            const entry = {
              seeds: [...new Set(after)].sort(),
              id: node?.branches.find((each) => each.label === label).next,
            };
            if (!pending.has(JSON.stringify(entry))) pending.set(JSON.stringify(entry), entry);
          }
        }
        assert.equal(result.kind, 'projected');
      }),
      { seed: SEED, numRuns: 2000 },
    );
    assert.ok(counts.projected > 300 && counts['not-mergeable'] > 300, JSON.stringify(counts));
  });

  it('takes a long row of unseen choices with little work, and lists every point at some node', () => {
    const count = 5000;
    const graph: GlobalPoint[] = [{ kind: 'end' }];
    for (let id = 1; id < 2 * count; id += 2)
      graph.push(
        message('A', 'B', branch('tell', id + 1), branch('skip', id + 2)),
        message('B', 'R', branch('x', id + 2)),
      );
    graph.push(message('B', 'R', branch('done', 0)));
    const result = project(graph, 1, 'R', { ...OPTIONS, maxNodes: 2 * count });
    assert.equal(result.kind, 'projected');
    assert.equal(result.nodes.length, count + 2);
    assert.equal(new Set(result.points.flat()).size, count + 1);
  });
});
