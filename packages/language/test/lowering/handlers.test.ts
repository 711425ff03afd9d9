import assert from 'node:assert/strict';
import { analyse } from '../../src/index.js';
import { expectMarkers, holding, load, localType, messagesOf, typed } from '../support/files.js';

const local = (blocks: string) =>
  `protocol P(reliable role S, role A, role B, reliable role L) { local A { } local B { } local L { } ${blocks} }`;
const global = (body: string) => `global protocol P(role A, reliable role B, reliable role C) { ${body} }`;
const assertSame = (blocks: string, written: string) =>
  assert.equal(localType(local(blocks), 'S'), localType(local(`local S { ${written} }`), 'S'));

describe('handlers', () => {
  it('give each receive a crash branch that goes on after the statement', () => {
    assertSame(
      'local S { try { a from A; x to A; do More; } on crash from A { h to L; } z to L; } local More at S { b from A; }',
      'choice at A { a from A; x to A; choice at A { b from A; do Z; } or { crash from A; do H; } } or { crash from A; do H; } } local H at S { h to L; do Z; } local Z at S { z to L;',
    );
  });

  it('let a written branch win, then the innermost handler, and do not cover themselves', () => {
    assertSame(
      `local S { try { try { choice at A { a from A; } or { crash from A; w to L; end; } b from A; } on crash from A { c from A; } } on crash from A, B { d from B; } }`,
      `choice at A { a from A; choice at A { b from A; } or { crash from A; choice at A { c from A; } or { crash from A; d from B; } } } or { crash from A; w to L; }`,
    );
  });

  it('do not cover a loop that is continued from inside', () => {
    assertSame(
      'local S { rec X { a from A; try { b from A; continue X; } on crash from A { } } }',
      'rec X { a from A; choice at A { b from A; continue X; } or { crash from A; } }',
    );
  });

  it('let a block call itself inside its own `try`', () => {
    const text = local(
      'local S { do Serve; } local Serve at S { try { a from A; b from B; do Serve; } on crash from A { c from B; } on crash from B { } }',
    );
    assert.ok(analyse(load(text)).protocols[0].protocol.nodes.length < 10);
  });

  it('stay small when each step of a counter has its own', () => {
    const text = `const N = 40; protocol P(reliable role S, role V[N]) {
      local S { do Ask[1]; }
      local Ask[i] at S { if i <= N { try { yes from V[i]; do Ask[i + 1]; } on crash from V[i] { do Ask[i + 1]; } } }
      local V { yes to S; }
    }`;
    assert.deepEqual(typed(text), []);
    assert.equal(analyse(load(text)).protocols[0].protocol.nodes.length, 81);
  });

  it('warn if they cover nothing', () => {
    expectMarkers(
      global(`
      try { m from B to A, C; } on crash from A { }
      //                        ^^^^^^^^^^^^^^^ warning unreachable-statement: never runs
`),
    );
  });

  it('are merged into what another role waits for from the same peer', () => {
    const text = global('try { m from A to B; ok from B to C; } on crash from A { no from B to C; }');
    assert.equal(localType(text, 'C'), 'choice at B { ok() from B; } or { no() from B; }');
    assert.equal(localType(text, 'A'), 'm() to B;');
  });

  it('make a watcher of a role that would have finished', () => {
    const text = global('try { m from A to B; } on crash from A { crash from A to C; n from B to C; }');
    assert.equal(localType(text, 'C'), 'crash from A; n() from B;');
  });

  it('leave out what a role cannot learn of, for the checker to find', () => {
    const text = global('try { m from A to B; x from C to B; } on crash from A { y from B to C; }');
    assert.equal(localType(text, 'C'), 'x() to B;');
    assert.deepEqual(holding(text), ['safe']);
  });

  it('are blamed where a merged label leads two ways', () => {
    const text = global('try { m from A to B; x from B to C; y from C to B; } on crash from A { x from B to C; }');
    assert.match(
      messagesOf(text).join(),
      /^not-projectable: C cannot tell whether the handler runs here: after `m` it must send/,
    );
  });
});
