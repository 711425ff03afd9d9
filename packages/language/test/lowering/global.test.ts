import assert from 'node:assert/strict';
import { check, roleToMpst } from '@crashstop/core';
import fc from 'fast-check';
import { SEED } from '../../../core/test/support/generators.js';
import { analyse, isError } from '../../src/index.js';
import { expectMarkers, holding, load, localType, saved, typed } from '../support/files.js';
import { globalProtocols } from '../support/global-protocols.js';

const classic = (body: string) =>
  `global protocol P(reliable role A, reliable role B, reliable role C, reliable role D) {\n${body}\n}`;
const projection = (text: string, role: string) =>
  roleToMpst(analyse(load(text)).protocols[0].protocol, role)
    .replace(/\s+/g, ' ')
    .trim();

describe('global protocols', () => {
  it('merges the receives of a role that does not see a choice', () => {
    const text = classic(
      'choice at A { l from A to B; x from B to C; } or { r from A to B; y from B to C; } z from C to A;',
    );
    assert.equal(projection(text, 'C'), 'local C { choice at B { x() from B; } or { y() from B; } z() to A; }');
  });

  it('merges the end with a crash into a watcher, and drops the branch in which a role is dead', () => {
    const text =
      'global protocol P(reliable role A, role B, reliable role C) { choice at B { m from B to A; } or { crash from B to A; crash from B to C; m from C to A; } }';
    assert.equal(projection(text, 'C'), 'local C { crash from B; m() to A; }');
    assert.equal(projection(text, 'B'), 'local B { m() to A; }');
    assert.ok(holding(text).includes('terminating'));
  });

  it('permutes roles through do', () => {
    assert.equal(
      projection('global protocol P(reliable role A, reliable role B) { m from A to B; do P(B, A); }', 'A').replace(
        /rec \w+|continue \w+/g,
        'X',
      ),
      'local A { X { m() to B; m() from B; X; } }',
    );
  });

  it('takes a recursive do before end as a tail call, even from a protocol that was to come back', () => {
    const text = `global protocol P(reliable role A, reliable role B) { do Q(A, B); last from A to B; }
      aux global protocol Q(role X, role Y) { choice at X { swap from X to Y; do P(Y, X); end; } or { back from X to Y; } }`;
    assert.deepEqual(holding(text), ['safe', 'deadlock-free', 'live']);
  });

  it('sends a multicast to each receiver in turn', () => {
    assert.equal(projection(classic('m from A to B, C;'), 'A'), 'local A { m() to B; m() to C; }');
  });

  it('leaves a starving role to the checker', () => {
    assert.deepEqual(
      holding(
        classic(
          'rec L { choice at A { m from A to B; n from B to C; continue L; } or { k from A to B; continue L; } }',
        ),
      ),
      ['safe', 'deadlock-free', 'never-terminating'],
    );
  });

  it('blames the choice that a role cannot see, however far back, and points at both branches', () => {
    const [{ related = [] }] = expectMarkers(
      classic(`
      choice at A { x from A to B; } or { y from A to B; }
      choice at B {
   // ^^^^^^^^^^^ error not-projectable: C cannot tell the branches of this choice apart: after \`l\` it must send \`one\` to D, but after \`r\` it must send \`two\` to D
        l from B to A; same from A to C; one from C to D;
      } or {
        r from B to A; same from A to C; two from C to D;
      }`),
    );
    assert.deepEqual(
      related.map(({ location }) => location.range.start),
      [
        [5, 8],
        [5, 41],
        [7, 8],
        [7, 41],
      ].map(([line, character]) => ({ line, character })),
    );
  });

  for (const [name, left, right, words] of [
    ['a receive with the end', 'm from B to C;', '', /it has finished/],
    ['receives from two peers', 'm from B to C;', 'm from A to C;', /receive `m` from A/],
    ['one label with two payloads', 'm(int) from B to C;', 'm(real) from B to C;', /payload/],
  ] as const) {
    it(`does not merge ${name}`, () => {
      const findings = typed(classic(`choice at A { l from A to B; ${left} } or { r from A to B; ${right} }`));
      assert.deepEqual(
        findings.map(({ code }) => code),
        ['not-projectable'],
      );
      assert.match(findings[0].message, words);
    });
  }

  describe('with endpoints as payloads', () => {
    const either = (left: string, right: string) =>
      classic(
        `hi from D to A; choice at A { l from A to B; m(${left}) from B to C; } or { r from A to B; m(${right}) from B to C; }`,
      );
    const TICKS = `protocol Q(reliable role X, reliable role Y) {
      local X { rec L { t to Y; continue L; } }
      local Twice at X { t to Y; t to Y; do Twice; }
      local More at X { choice at X { t to Y; do More; } or { u to Y; } }
      local Y { rec L { t from X; continue L; } } }`;

    it('merges those that are equal up to unfolding, wherever they are declared', () => {
      assert.ok(holding(either('Q@X', 'Q@Twice') + TICKS).includes('live'));
      assert.deepEqual(saved(TICKS + either('int, Q@Twice', 'int, Q@X')).findings, []);
    });

    for (const [left, right] of [
      ['Q@X', 'Q@More'],
      ['Q@More', 'Q@X'],
      ['Q@X', 'int'],
      ['P@A', 'P@C'],
    ]) {
      it(`does not merge ${left} with ${right}, and gives no verdict to that protocol or to its users`, () => {
        const user = 'global protocol User(reliable role A, reliable role B) { m(P@A) from A to B; }';
        const { findings, outcomes } = saved(user + either(left, right) + TICKS);
        assert.deepEqual(
          findings.map(({ code, message }) => [code, message.includes('one payload after `l`')]),
          [['not-projectable', true]],
        );
        assert.deepEqual(
          outcomes.map(({ model }) => model.name),
          ['Q'],
        );
      });
    }

    const GAME = 'aux global protocol Game(role X, role Y) { move from X to Y; }';
    const BLIND = `aux global protocol Game(role X, role Y, role Z) {
      choice at X { l from X to Y; m from Z to X; } or { r from X to Y; } }`;

    it('takes the roles of an aux protocol as types, but starts no session of it', () => {
      assert.ok(holding({ 'main.scr': classic('play(Game@Y) from A to B;') + GAME }).includes('live'));
      expectMarkers(`${GAME}
        process good(c: Game@Y) { receive c[X] move; }
        process bad(c: Game@Y) { send c[X] move; }
     //                          ^... error wrong-action
        process main() { new s: Game; }
     //                         ^^^^ error unknown-name: cannot be started`);
    });

    it('projects an aux protocol only once it is used as a type, and says why that fails', () => {
      const use = classic('play(Game@Y) from A to B, C, D;');
      assert.deepEqual(typed(BLIND).filter(isError), []);
      assert.deepEqual(
        typed(BLIND + use).map(({ code }) => code),
        ['not-projectable'],
      );
      const [finding, ...others] = typed({ 'main.mpst': `import "game.scr"; ${use}`, 'game.scr': BLIND });
      assert.match(finding.message, /cannot serve as types\. Z cannot tell the branches/);
      assert.deepEqual(others, []);
    });
  });

  it('checks the roles of a do', () => {
    expectMarkers(`aux global protocol Q(role X, role Y) { m from X to Y; }
      ${classic(`
        do Q(A);
     // ^^^^^^^^ error wrong-roles: takes 2 roles
        do Q(A, A);
     // ^^^^^^^^^^^ error wrong-roles: two roles`)}`);
  });

  it('lets the roles outside an endless loop go on to what follows it', () => {
    const loop = 'rec L { m from A to B; continue L; }';
    const tails = [
      classic(`${loop} n from C to D;`),
      classic(`choice at A { ${loop} n from C to D; }`),
      classic('rec L { choice at A { m from A to B; continue L; } or { z from A to B; end; } } n from C to D;'),
      classic(`choice at A { a from A to B; ${loop} } or { b from A to B; ${loop} } n from C to D;`),
      `${classic('do Loop(A, B); n from C to D;')} aux protocol Loop(role A, role B) { ${loop} }`,
      `${classic('do Both(A, B, C, D);')} aux protocol Both(role A, role B, role C, role D) { ${loop} n from C to D; }`,
    ];
    for (const text of tails) {
      assert.deepEqual(typed(text), []);
      assert.equal(localType(text, 'D'), 'n() from C;');
      assert.ok(!holding(text.replace('reliable role C', 'role C')).includes('safe'));
    }
  });

  it('runs the endless rounds of a `for` side by side, if their roles differ', () => {
    const pairs = (from: string) =>
      `global protocol P(reliable role X[3], reliable role Y[3]) { for i in 1..3 { rec L { m from X[${from}] to Y[i]; continue L; } } }`;
    assert.deepEqual(typed(pairs('i')), []);
    assert.deepEqual(holding(pairs('i')), ['safe', 'deadlock-free', 'live', 'never-terminating']);
    assert.ok(typed(pairs('1')).some(({ message }) => message.startsWith('Only the first round')));
  });

  it('does not let a role of an endless loop go on, nor anyone after `end`', () => {
    expectMarkers(
      classic(`
      rec L { m from A to B; continue L; }
      n from C to D; o from D to A;
   // ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ error unreachable-statement: can never run`),
    );
    expectMarkers(
      classic(`
      choice at A { m from A to B; end; }
      n from C to D;
   // ^^^^^^^^^^^^^^ warning unreachable-statement: is not checked`),
    );
  });

  it('stops a subset construction that explodes', () => {
    // C must remember which of the last thirty messages could have followed B's unseen decision.
    const either = 'choice at B { a from B to C; } or { b from B to C; } ';
    const text = classic(
      `rec L { choice at A { stay from A to B; ${either} continue L; } or { leave from A to B; a from B to C; ${either.repeat(30)} done from B to C; } }`,
    );
    assert.deepEqual(
      typed(text).map(({ code }) => code),
      ['limit'],
    );
  });

  it('projects generated classic protocols to safe ones', () => {
    let projected = 0;
    fc.assert(
      fc.property(globalProtocols({ classic: true }), (text) => {
        const { protocols, problems } = analyse(load(text));
        assert.deepEqual(
          problems.map(({ code }) => code).filter((code) => code !== 'not-projectable' && code !== 'unused-role'),
          [],
        );
        for (const { protocol } of protocols) {
          projected++;
          const { properties } = check(protocol, { properties: ['safe', 'deadlock-free'] });
          assert.deepEqual(properties, { safe: { verdict: 'holds' }, 'deadlock-free': { verdict: 'holds' } });
        }
      }),
      { seed: SEED, numRuns: 300 },
    );
    assert.ok(projected > 150, `${projected} projected`);
  });
});
