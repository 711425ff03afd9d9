import assert from 'node:assert/strict';
import { analyse } from '../../src/index.js';
import { expectMarkers, holding, load, typed } from '../support/files.js';

const HEAD = 'protocol P(reliable role A, reliable role B, reliable role C) {';
const withA = (blocks: string, b = '') => `${HEAD} local B { ${b} } local C { }\n${blocks}\n}`;
const protocolOf = (text: string) => analyse(load(text)).protocols[0].protocol;

describe('local protocols', () => {
  it('shares what follows a choice', () => {
    const choices = 'choice at A { l() to B; } or { r() to B; } '.repeat(200);
    assert.equal(protocolOf(withA(`local A { ${choices} }`)).nodes.length, 201);
  });

  it('comes back from a block, except through end', () => {
    const text = withA(
      'local A { do Ask; last() to B; } local Ask at A { choice at A { on() to B; } or { off() to B; end; } }',
      'choice at A { on() from A; last() from A; } or { off() from A; }',
    );
    assert.ok(holding(text).includes('terminating'));
  });

  it('unfolds rec, do and nested choices at the start of a branch', () => {
    const { nodes, roles } = protocolOf(
      withA(
        'local A { choice at A { rec X { a() to B; continue X; } } or { do Other; } or { choice at A { c() to B; } or { d() to B; } } } local Other at A { b() to B; }',
      ),
    );
    const start = nodes[roles[0].start];
    assert.deepEqual(start.kind === 'send' && start.branches.map(({ label }) => label), ['a', 'b', 'c', 'd']);
  });

  it('gives the same model whatever the layout and the rest of the file', () => {
    const text = withA('local A { m(int) to B; }', 'm(real) from A;');
    assert.deepEqual(
      protocolOf(`// a comment\n${text.replaceAll(' ', '\n ')} ${text.replace('P(', 'Q(')}`),
      protocolOf(text),
    );
  });

  it('takes 10,000 statements, and 5,000 blocks that call each other', () => {
    assert.ok(
      holding(withA(`local A { ${'m() to B; '.repeat(10_000)} }`, 'm() from A; '.repeat(10_000))).includes(
        'terminating',
      ),
    );
    const blocks = Array.from(
      { length: 5000 },
      (_, index) => `local X${index} at A { m() to B; do X${(index + 1) % 5000}; }`,
    );
    assert.equal(protocolOf(withA(`local A { do X0; } ${blocks.join('\n')}`)).nodes.length, 5001);
  });

  it('refuses calls that unfold to an exponential size', () => {
    const blocks = Array.from(
      { length: 40 },
      (_, index) => `local X${index} at A { do X${index + 1}; do X${index + 1}; }`,
    );
    assert.deepEqual(
      typed(withA(`local A { do X0; } ${blocks.join('\n')} local X40 at A { m() to B; }`)).map(({ code }) => code),
      ['limit'],
    );
  });

  it('reports each kind of unguarded recursion', () => {
    expectMarkers(
      withA(`
      local A { rec X { continue X; } }
      //                ^^^^^^^^^^^ error unguarded-recursion
      local Y at A { choice at A { m() to B; } or { do Y; } }
      //                                            ^^^^^ error unguarded-recursion`),
    );
  });

  it('reports recursion that is not in tail position', () => {
    expectMarkers(
      withA(`
      local A { do X; }
      local X at A { choice at A { m() to B; do X; n() to B; } or { k() to B; } }
      //                                     ^^^^^ error non-tail-recursion`),
    );
  });

  it('reports ill-formed choices', () => {
    expectMarkers(
      withA(`
      local A {
        choice at A { m() to B; } or { m() to B; }
        //                             ^^^^^^^^^ error ill-formed-choice: Two branches start with \`m\`
        choice at A { m() to B; } or { n() from B; }
        //                             ^^^^^^^^^^^ error ill-formed-choice: starts with a send
        choice at B { m() from B; } or { n() from C; }
        //                               ^^^^^^^^^^^ error unsupported: whichever of several peers
        choice at A { m() to B; } or { }
        //                           ^^^ error ill-formed-choice: no message
        last() to B;
      }`),
    );
  });

  it('reports each run of unreachable statements once', () => {
    expectMarkers(
      withA(`
      local A { end; m() to B; n() to B; }
      //             ^^^^^^^^^^^^^^^^^^^ error unreachable-statement: follows \`end\`
      local X at A { rec L { m() to B; continue L; } n() to C; }
      //                                             ^^^^^^^^^ error unreachable-statement: no path
      local Y at A { do X; m() to B; }
      //                   ^^^^^^^^^ error unreachable-statement`),
    );
  });

  it('reports every bad message, and nothing that follows from one', () => {
    expectMarkers(
      withA(`
      local A {
        crash to B;
     // ^^^^^^^^^^^ error sent-crash
        crash(int) from B;
     // ^^^^^^^^^^^^^^^^^^ error crash-payload
        choice at A { m() to A; } or { n() to Nobody; } or { k() to B; }
        //            ^^^^^^^^^ error self-message
        //                                    ^^^^^^ error unknown-name
        m() from A to B;
     // ^^^^^^^^^^^^^^^^ error misplaced-statement
      }`),
    );
  });

  it('gives no verdict on a protocol whose payload is an endpoint of a broken one', () => {
    const text = `${withA('local A { m(Q@R) to B; }', 'm(Q@R) from A;')} protocol Q(role R) { local R { m() to R; } }`;
    assert.deepEqual(analyse(load(text)).protocols, []);
  });

  it('lets a protocol carry its own endpoints', () => {
    assert.ok(holding(withA('local A { m(P@A) to B; }', 'm(P@A) from A;')).includes('live'));
    assert.ok(!holding(withA('local A { m(P@A) to B; }', 'm(P@B) from A;')).includes('safe'));
  });
});
