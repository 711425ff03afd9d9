import assert from 'node:assert/strict';
import { analyse, withConstants, withText } from '../../src/index.js';
import { expectMarkers, holding, load, localType, messagesOf, typed } from '../support/files.js';

const modelOf = (text: string) => analyse(load(text)).protocols[0];
const star = (body: string, size = '3') =>
  `const N = ${size};\nglobal protocol P(reliable role Hub, reliable role W[N]) {\n${body}\n}`;

describe('families', () => {
  it('are the same model as their written-out twin', () => {
    const family = `const N = 2;
      protocol P(reliable role Hub, role W[N]) {
        local Hub { ask() to W; do Tally[1, 0]; }
        local Tally[i, n] at Hub {
          if i > N { if n == N { all() to W; } else { some() to W; } }
          else { choice at W[i] { ok() from W[i]; do Tally[i + 1, n + 1]; } or { crash from W[i]; do Tally[i + 1, 0]; } }
        }
        local W { ask() from Hub; ok() to Hub; choice at Hub { all() from Hub; } or { some() from Hub; } }
      }`;
    const some = 'some() to W1; some() to W2;';
    assert.equal(
      localType(family, 'Hub').replace(/`?W[[_](\d)\]?`?/g, 'W$1'),
      localType(
        `protocol P(reliable role Hub, role W1, role W2) {
          local Hub {
            ask() to W1, W2;
            choice at W1 { ok() from W1; choice at W2 { ok() from W2; all() to W1, W2; } or { crash from W2; do None; } }
            or { crash from W1; choice at W2 { ok() from W2; ${some} } or { crash from W2; do None; } }
          }
          local None at Hub { ${some} }
          local W1 { } local W2 { }
        }`,
        'Hub',
      ),
    );
    assert.deepEqual(holding(family), ['safe', 'deadlock-free', 'live', 'terminating']);
    assert.deepEqual([...modelOf(family).families], [['W', ['W[1]', 'W[2]']]]);
  });

  it('unrolls ranges that share a block, and an empty one not at all', () => {
    const text = star(
      'for i in 1..N for j in i + 1..N { m from W[i] to W[j]; } for i in 1..0 { n from Hub to W; } z from W[3] to Hub;',
    );
    const steps = modelOf(text).global?.points.flatMap((point) =>
      point.kind === 'interaction' ? point.from + point.to : [],
    );
    assert.deepEqual(steps, ['W[1]W[2]', 'W[1]W[3]', 'W[2]W[3]', 'W[3]Hub']);
  });

  it('keeps the indices of each copy of a statement', () => {
    const { protocol, sitesOf } = modelOf(star('for i in 1..N { m from Hub to W[N + 1 - i]; }'));
    assert.deepEqual(
      protocol.roles.map(({ start }) => sitesOf(start)[0].bindings.indices.get('i')),
      [1, 3, 2, 1],
    );
  });

  it('computes as integers do, and decides a condition only as far as it must', () => {
    const values = (expression: string) =>
      modelOf(
        `const X = ${expression}; global protocol P(role A, role B) tolerates X * X crashes { m from A to B; }`,
      ).constants.get('X');
    assert.deepEqual(
      ['7 / 2', '-7 / 2', '-7 % 3', '1 + 2 * 3 - 4', '(1 + 2) * 3', '10 - 3 - 2', '-0'].map(values),
      [3, -3, -1, 3, 9, 5, 0],
    );
    assert.deepEqual(typed(star('for i in 0..N { if i != 0 && N / i >= 1 || !(i >= 0) { m from Hub to W[i]; } }')), []);
  });

  it('passes families and members to a called protocol', () => {
    const text = `${star('do Pass[1](W, Hub);')}
      aux protocol Pass[k](role R[N], role End) {
        if k < N { do Hop(R[k], R[k + 1]); do Pass[k + 1](R, End); } else { do Hop(R[k], End); }
      }
      aux protocol Hop(role X, role Y) { token from X to Y; }`;
    assert.deepEqual(typed(text), []);
    assert.match(localType(text, 'Hub'), /^token\(\) from \S*W.3\S*;$/);
  });

  it('takes other values for its constants, through imports and edits', () => {
    const file = load({
      'a.mpst':
        'import "./b.mpst"; const F = N - 1; const Unused = 1; global protocol P(role A, role W[N]) tolerates F crashes { m from A to W; }',
      'b.mpst': 'const N = 2;',
    });
    const resized = withConstants(file, new Map([['N', 5]]));
    const [model] = analyse(withText(resized, `${file.textDocument.getText()} `)).protocols;
    assert.deepEqual([model.protocol.roles.length, model.protocol.maxCrashes], [6, 4]);
    assert.deepEqual(Object.fromEntries(model.constants), { N: 5, F: 4 });
  });

  it('gives endpoints of members, and of blocks that nothing calls', () => {
    const text = `const N = 2;
      protocol Job(reliable role Boss, reliable role W[N]) {
        local Boss { go() to W; }
        local Rest[k] at Boss { for i in k..N { go() to W[i]; } }
        local W { go() from Boss; }
      }
      protocol Hand(reliable role A, reliable role B) {
        local A { one(Job@W[2]) to B; two(Job@Rest[1]) to B; }
        local B { one(Job@W[1]) from A; two(Job@Boss) from A; }
      }`;
    assert.deepEqual(typed(text), []);
    const [, hand] = analyse(load(text)).protocols;
    const payload = hand.protocol.nodes.flatMap((node) => (node.kind === 'send' ? node.branches[0].payloads : []));
    assert.deepEqual(
      payload.map(({ node }: { node: number }) => hand.nameOf(node)),
      ['Job@W[2]', 'Job@Rest[1]'],
    );
    assert.match(messagesOf(text.replace('Rest[1]', 'Rest[0]'))[0], /^bad-index: There is no W\[0\].* k = 0, i = 0\.$/);
    assert.equal(analyse(load(text.replace('Rest[1]', 'Rest[0]'))).protocols.length, 0);
  });

  it('reports one mistake once, with the members that it arises for', () => {
    const ring = (body: string) => `const N = 50; protocol P(reliable role Node[N]) { local Node[i] { ${body} } }`;
    assert.deepEqual(messagesOf(ring('m to Node[i + 10];')), [
      'bad-index: There is no Node[51]: Node is numbered from 1 to 50. This arises for Node[41] to Node[50].',
    ]);
    assert.deepEqual(messagesOf(ring('for j in 1..2 { if i == 2 { m to Node[j]; } }')), [
      'self-message: Node[2] cannot exchange a message with itself. Name another role. This arises for Node[2], where i = 2, j = 2.',
    ]);
    const [warning, ...others] = messagesOf(
      'global protocol P(reliable role A, role W[50]) { for i in 1..50 { m from W[i] to A; } }',
    );
    assert.deepEqual(others, []);
    assert.match(warning, /^missing-crash-branch: .* W\[1\] to W\[50\]\.$/);
  });

  it('locates bad sizes, indices and expressions', () => {
    expectMarkers(`
      const A = B + 1;
      //        ^ error bad-expression: only earlier ones
      const B = B;
      //        ^ error bad-expression: never itself
      const C = 3 + 1 / (2 - 2) + 4;
      //            ^^^^^^^^^^^ error bad-expression: divides by zero
      const D = 9007199254740991 + 1;
      //        ^^^^^^^^^^^^^^^^^^^^ error bad-expression: too large
      const E = 1 < 2;
      //        ^^^^^ error bad-expression: Expected an integer
      global protocol Q(role W[C]) { }
      global protocol R(role W[-1]) { }
      //                       ^^ error bad-expression: fewer than 0
      global protocol S(role W[1000000000]) { }
      //                       ^^^^^^^^^^ error limit: at most 1000
      global protocol T[k](role X) { }
      //                ^ error bad-index: Mark it \`aux\`
      global protocol U(role X, role W[2]) tolerates -1 crashes {
      //                                             ^^ error bad-expression: fewer than 0
        m from W to X;
        //     ^ error bad-index: one sender
        m from X[1] to W;
        //     ^^^^ error bad-index: not a family
        if 1 { }
        // ^ error bad-expression: Expected a condition
        if 1 > 2 { m from X to W[Cc]; }
        //                       ^^ error unknown-name: Did you mean C?
        for i in 1..2 { for i in 1..2 { } }
        //                  ^ error duplicate-name: an index here already
        do V(W, X);
      //^^^^^^^^^^^ error bad-index: takes 1 index
      }
      aux protocol V[k](role X, role W[2]) { m from X to W; }`);
  });

  it('holds a called protocol to the sizes of its families', () => {
    const calling = (roles: string) =>
      messagesOf(`${star(`do V(${roles});`)} aux protocol V(role X, role R[2]) { m from X to R; }`);
    assert.deepEqual(calling('Hub, W'), ['wrong-roles: R of V is a family of 2, but this is a family of 3.']);
    assert.deepEqual(calling('W, Hub'), ['wrong-roles: X of V is one role, but this is a family of 3.']);
  });

  it('stops an expansion that does not end, at its cause', () => {
    expectMarkers(`
      protocol P(reliable role A, reliable role B) {
        local A { do Up[0]; }
        local Up[k] at A { for j in 1..20 { m to B; } do Up[k + 1]; }
        //                                            ^^^^^^^^^^^^^ error limit: does not seem to end
        local B { }
      }
      global protocol Q(role A, role B) { for i in 1..9007199254740991 { m from A to B; } }
      //                                  ^^^^^^^^^^^^^^^^^^^^^^^^^^^^ error limit: this \`for\``);
  });

  it('leaves alone what only other sizes call, but for mistakes that no size mends', () => {
    const text = `${star('m from Hub to W; if N > 3 { do Fourth(W); }')}
      aux protocol Fourth(role W[N]) { m from W[1] to W[4]; }
      protocol Q(reliable role C, reliable role V[N]) {
        local C { m to V; if N > 3 { do Last; } }
        local Last at C { n to V[4]; }
        local V { m from C; }
      }`;
    assert.deepEqual(messagesOf(text), []);
    assert.match(messagesOf(text.replace('n to V[4]', 'crash to V[4]')).join(), /^sent-crash/);
  });

  it('takes no type from a protocol that has indices', () => {
    const text = `${star('m(Step@X) from Hub to W;')} aux protocol Step[k](role X, role Y) { m from X to Y; }`;
    assert.match(messagesOf(text).join(), /^bad-index: Step has indices/);
    assert.equal(analyse(load(text)).protocols.length, 0);
  });

  it('says what to write for a loop or a member in the style of other languages', () => {
    const inA = (statement: string) => messagesOf(`protocol P(role A, role V[2]) {\n${statement}\nlocal V { }\n}`);
    assert.deepEqual(inA('local A { for (i in 1..2) { m to V[i]; } }'), [
      'syntax: Expected a name for the index, such as `i`, but found `(`.',
    ]);
    assert.deepEqual(inA('local V[1] { }'), ['syntax: Expected a name for the index, such as `i`, but found `1`.']);
    assert.match(inA('local A { m from any; }').join(), /^unknown-name: .* a receive names one sender/);
  });

  it('does not call unreachable what other values reach', () => {
    const text = `protocol P(reliable role Hub, reliable role W[2]) {
      local Hub { for i in 1..2 { m to W[i]; if i == 2 { n to W[2]; end; } } }
      local W[i] { m from Hub; if i == 1 { end; } n from Hub; }
    }`;
    assert.deepEqual(typed(text), []);
  });
});
