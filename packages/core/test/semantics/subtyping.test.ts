import assert from 'node:assert/strict';
import fc from 'fast-check';
import type { Payload, TypeNode } from '../../src/model/types.js';
import { Subtyping } from '../../src/semantics/subtyping.js';
import { chainOf, choose, end, graphOf, rec, receive, send, type Local } from '../support/build.js';
import { SEED } from '../support/generators.js';

function isSubtype(sub: Local, sup: Local): boolean {
  const { nodes, starts } = graphOf(sub, sup);
  return new Subtyping(nodes).isSubtype(starts[0], starts[1]);
}

function assertStrictlyBelow(sub: Local, sup: Local): void {
  assert.deepEqual([isSubtype(sub, sup), isSubtype(sup, sub)], [true, false]);
}

function assertUnrelated(a: Local, b: Local): void {
  assert.deepEqual([isSubtype(a, b), isSubtype(b, a)], [false, false]);
}

describe('subtyping', () => {
  it('compares the labels of a send as pairs of peer and label', () => {
    const either = choose({ Q: { m: end }, R: { m: end } });
    assertStrictlyBelow(either, send('Q', { m: end }));
    assertStrictlyBelow(choose({ R: { m: end, n: end }, Q: { m: end } }), either);
    assertUnrelated(either, send('Q', { m: end, n: end }));
    assertUnrelated(either, receive('Q', { m: end }));
  });

  it('lets a subtype send more labels', () => {
    assertStrictlyBelow(send('Q', { a: end, b: end }), send('Q', { a: end }));
  });

  it('lets a subtype receive fewer labels', () => {
    assertStrictlyBelow(receive('Q', { a: end }), receive('Q', { a: end, crash: end }));
  });

  it('is contravariant in sent payloads', () => {
    assertStrictlyBelow(send('Q', { a: [['real'], end] }), send('Q', { a: [['int'], end] }));
  });

  it('is covariant in received payloads', () => {
    assertStrictlyBelow(receive('Q', { a: [['int'], end] }), receive('Q', { a: [['real'], end] }));
  });

  it('is covariant in continuations', () => {
    const [wide, narrow] = [send('Q', { a: end, b: end }), send('Q', { a: end })];
    for (const action of [send, receive]) assertStrictlyBelow(action('R', { m: wide }), action('R', { m: narrow }));
  });

  it('compares endpoint payloads by subtyping', () => {
    const [wide, narrow] = [{ endpoint: send('Q', { a: end, b: end }) }, { endpoint: send('Q', { a: end }) }];
    assertStrictlyBelow(receive('R', { m: [[wide], end] }), receive('R', { m: [[narrow], end] }));
    assertStrictlyBelow(send('R', { m: [[narrow], end] }), send('R', { m: [[wide], end] }));
  });

  it('keeps a watcher from being a subtype of a receive that waits', () => {
    assertUnrelated(receive('Q', { crash: end }), receive('Q', { a: end, crash: end }));
  });

  it('tells peers, directions and the end apart', () => {
    for (const other of [send('R', { a: end }), receive('Q', { a: end }), end])
      assertUnrelated(send('Q', { a: end }), other);
  });

  it('wants as many payloads on both sides', () => {
    assertUnrelated(send('Q', { a: [['int'], end] }), send('Q', { a: [['int', 'int'], end] }));
  });

  it('does not take an opaque type for the basic type of the same name', () => {
    const opaque = (name: string): Payload[] => [{ kind: 'opaque', name }];
    const subtyping = new Subtyping([]);
    assert.ok(subtyping.payloadsFit(opaque('int'), opaque('int')));
    assert.ok(!subtyping.payloadsFit(opaque('int'), opaque('real')));
    assert.ok(!subtyping.payloadsFit(opaque('int'), [{ kind: 'basic', name: 'int' }]));
  });

  it('holds up to unfolding', () => {
    const [once, twice] = [rec('X', send('Q', { a: 'X' })), rec('X', send('Q', { a: send('Q', { a: 'X' }) }))];
    assert.ok(isSubtype(once, twice) && isSubtype(twice, once));
  });

  it('follows a long chain to a difference at its end', () => {
    const { nodes, roles } = chainOf(20_000, 'all');
    assert.ok(!new Subtyping(nodes).isSubtype(roles[0].start, roles[0].start - 2));
  });

  it('is a preorder, whatever was asked before', () => {
    const ids = [0, 1, 2, 3, 4, 5];
    const branch = fc.record({
      label: fc.constantFrom('a', 'b'),
      payloads: fc.constant([]),
      next: fc.constantFrom(...ids),
    });
    const branches = fc.uniqueArray(branch, { minLength: 1, selector: ({ label }) => label });
    const node: fc.Arbitrary<TypeNode> = fc.record({ kind: fc.constant('send'), peer: fc.constant('Q'), branches });
    fc.assert(
      fc.property(fc.array(node, { minLength: ids.length, maxLength: ids.length }), (nodes) => {
        const shared = new Subtyping(nodes);
        const below = ids.map((a) => ids.map((b) => shared.isSubtype(a, b)));
        assert.deepEqual(
          below,
          ids.map((a) => ids.map((b) => new Subtyping(nodes).isSubtype(a, b))),
        );
        for (const a of ids)
          for (const b of ids) assert.ok(ids.every((c) => !below[a][b] || !below[b][c] || below[a][c]));
      }),
      { seed: SEED },
    );
  });
});
