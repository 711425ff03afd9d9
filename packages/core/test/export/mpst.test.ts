import assert from 'node:assert/strict';
import { localTypeToMpst, protocolsToMpst, roleToMpst, toMpst } from '../../src/export/index.js';
import type { TypeNode } from '../../src/model/types.js';
import { end, graphOf, protocolOf, rec, receive, send } from '../support/build.js';
import { chain, fromQ } from './awkward.js';
import { balancer, lostWrite, received, ruleOf } from './samples.js';

const squeezed = (text: string) => text.replace(/\s+/g, ' ').trim();
/** The type of node 1, among nodes numbered from 1. */
const statements = (...nodes: TypeNode[]) =>
  squeezed(localTypeToMpst([{ kind: 'end' }, ...nodes], 1, { role: 'P', maxLines: 99 }));
const deepestIndent = (text: string) => text.split('\n').reduce((most, line) => Math.max(most, line.search(/\S/)), 0);
const token = { kind: 'opaque', name: 'Token' } as const;

describe('toMpst', () => {
  it('writes a file as a person would', () => {
    const protocol = protocolOf(
      {
        P: rec('X', send('Q', { ping: [[token], receive('Q', { pong: [['int', 'bool'], 'X'], crash: end })] })),
        Q: end,
      },
      { reliable: ['P'], maxCrashes: 1 },
    );
    assert.equal(
      toMpst(protocol, { name: 'Ping', ensures: ['safe', 'live'] }),
      `type Token;

protocol Ping(reliable role P, role Q)
  tolerates 1 crash
  ensures live
{
  local P {
    rec Loop {
      ping(Token) to Q;
      choice at Q {
        pong(int, bool) from Q;
        continue Loop;
      } or {
        crash from Q;
      }
    }
  }

  local Q { }
}
`,
    );
  });

  it('leaves out the default ensures, but not one that asks for less', () => {
    const protocol = protocolOf({ P: end });
    assert.doesNotMatch(toMpst(protocol, { name: 'A', ensures: ['live', 'deadlock-free'] }), /ensures/);
    assert.match(toMpst(protocol, { name: 'A', ensures: [] }), /ensures safe\n/);
  });

  it('declares a peer that has no entry as a role that has ended', () => {
    const text = toMpst(protocolOf({ 's[p]': send('s[q]', { m: end }) }), { name: 'A' });
    assert.match(text, /\(role `s\[p\]`, reliable role `s\[q\]`\)/);
    assert.match(text, /local `s\[q\]` \{ \}/);
  });

  it('puts the types of endpoints in a helper protocol, after the real one', () => {
    const protocol = protocolOf({ P: send('Q', { m: [[{ endpoint: receive('Z', { a: end }) }], end] }), Q: end });
    assert.match(
      squeezed(toMpst(protocol, { name: 'A' })),
      /^protocol A\(role P, role Q\).* m\(AEndpoints@HolderAwaitsA\) to Q;.*protocol AEndpoints.* local HolderAwaitsA at Holder \{ a\(\) from Z; \}/,
    );
  });

  it('declares a type once for several protocols', () => {
    const protocol = protocolOf({ P: send('Q', { m: [[token], end] }), Q: end });
    const text = protocolsToMpst([
      { protocol, name: 'A' },
      { protocol, name: 'B' },
    ]);
    assert.deepEqual(text.match(/^(type|protocol) \w+/gm), ['type Token', 'protocol A', 'protocol B']);
  });

  it('writes a choice of receiver as one choice, and a family of equal members once', () => {
    const text = squeezed(toMpst(balancer, { name: 'A' }));
    assert.match(text, /^protocol A\(reliable role Front, role Worker\[2\]\)/);
    assert.match(
      text,
      /choice at Front \{ job\(\) to Worker\[1\];.* or \{ halt\(\) to Worker\[1\];.* or \{ job\(\) to Worker\[2\];/,
    );
    assert.deepEqual(text.match(/local \S+/g), ['local Front', 'local Worker']);
  });

  it('tells the members of a family apart where their types differ', () => {
    const tell = send('V[2]', { m: end });
    assert.equal(
      squeezed(roleToMpst(protocolOf({ 'V[1]': tell, 'V[2]': end, 'V[3]': tell }), 'V')),
      'local V[i] { if i == 2 { } else { m() to V[2]; } }',
    );
  });

  it('keeps in backticks a name that only looks like a member', () => {
    const protocol = protocolOf({ 'V[2]': end, 'W[1]': end, W: end, 'X[1]': end, 'X[2]': end }, { reliable: ['X[2]'] });
    assert.match(
      toMpst(protocol, { name: 'A' }),
      /\(role `V\[2\]`, role `W\[1\]`, role W, role X\[1\], reliable role `X\[2\]`\)/,
    );
  });

  it('keeps queues and rules', () => {
    const either = [...received('ack'), { kind: 'crashes', roles: ['Backup'] } as const];
    const rule = ruleOf('R', {
      mode: 'never',
      after: [{ kind: 'sent', label: 'copy' }],
      events: [either, received('crash', 'Backup')],
      until: received('seal'),
    });
    assert.match(
      squeezed(toMpst(lostWrite(true, [rule]), { name: 'A' })),
      /\) queues 2 volatile \{ rule R: after sent copy\(\) never \(ack\(\) or Backup crashes\) and crash to Backup until seal\(\);/,
    );
  });

  for (const [pairs, written] of [
    ['21 31', 'R for i in 2..3: never m() to V[i] and m() to V[1];'],
    ['12 23 31', 'R for i in 1..3: never m() to V[i] and m() to V[i % 3 + 1];'],
    ['12 13 23', 'R for i in 1..2 for j in i + 1..3: never m() to V[i] and m() to V[j];'],
    ['11 33', 'R_1: never m() to V[1] and m() to V[1]; rule R_2: never m() to V[3] and m() to V[3];'],
  ]) {
    it(`folds the cases ${pairs} of a rule as far as loops can give them`, () => {
      const cases = pairs
        .split(' ')
        .map((pair) => ({ mode: 'never' as const, events: [...pair].map((number) => received('m', `V[${number}]`)) }));
      const protocol = protocolOf({ 'V[1]': end, 'V[2]': end, 'V[3]': end }, { rules: [ruleOf('R', ...cases)] });
      assert.equal(/rule (.*) local/.exec(squeezed(toMpst(protocol, { name: 'A' })))?.[1], written);
    });
  }

  it('writes one role alone', () => {
    const protocol = protocolOf({ P: send('Q', { m: end }), Q: receive('P', { m: end }) });
    assert.equal(roleToMpst(protocol, 'Q'), 'local Q {\n  m() from P;\n}\n');
  });

  it('writes the copies of a loop once', () => {
    const loop = rec('X', send('Q', { m: 'X' }));
    assert.equal(
      squeezed(roleToMpst(protocolOf({ P: send('Q', { a: loop, b: send('Q', { m: loop }) }) }), 'P')),
      'local P { choice at P { a() to Q; } or { b() to Q; } rec Loop { m() to Q; continue Loop; } }',
    );
  });

  it('leaves the copies of a short ending in place', () => {
    const bye = send('Q', { bye: end });
    assert.equal(roleToMpst(protocolOf({ P: send('Q', { a: bye, b: bye }) }), 'P').match(/bye/g)?.length, 2);
  });

  it('writes 10,000 messages in a row', () => {
    assert.equal(
      toMpst(
        chain(10_000, (next) => fromQ({ a: next })),
        { name: 'Long' },
      ).match(/a\(\)/g)?.length,
      10_000,
    );
  });

  const rows = {
    'choices that meet again': (next: number) => fromQ({ a: next, b: next }),
    'choices with a way out': (next: number) => fromQ({ a: next, crash: 0 }),
    loops: (next: number) => fromQ({ again: next + 1, on: next }),
    'choices that can skip the next': (next: number) => fromQ({ a: next, b: Math.max(0, next - 1) }),
    'choices that can go back one': (next: number) => fromQ({ a: next, b: Math.min(2000, next + 2) }),
    'choices that can start again': (next: number) => fromQ({ a: next, b: 2000 }),
  };
  for (const [what, step] of Object.entries(rows)) {
    it(`writes each of 2,000 ${what} once, and nests them shallowly`, () => {
      const text = toMpst(chain(2000, step), { name: 'Long' });
      assert.equal(text.match(/\(\) from Q|crash from Q/g)?.length, 2 * 2000);
      assert.ok(deepestIndent(text) <= 30);
    });
  }
});

describe('localTypeToMpst', () => {
  it('puts what follows every branch after the choice', () => {
    assert.equal(
      statements(fromQ({ a: 2, b: 2, crash: 0 }), fromQ({ c: 0 })),
      'choice at Q { a() from Q; } or { b() from Q; } or { crash from Q; end; } c() from Q;',
    );
  });

  it('closes a loop before the statements that never go back to it', () => {
    assert.equal(
      statements(fromQ({ a: 1, b: 2, c: 2 }), fromQ({ d: 0 })),
      'rec Loop { choice at Q { a() from Q; continue Loop; } or { b() from Q; } or { c() from Q; } } d() from Q;',
    );
  });

  it('names a block where sequencing cannot share a node', () => {
    assert.equal(
      statements(fromQ({ a: 2, b: 2, c: 3 }), fromQ({ d: 3 }), fromQ({ e: 0 })),
      'choice at Q { a() from Q; } or { b() from Q; } or { c() from Q; do PAwaitsE; end; } d() from Q; do PAwaitsE; ' +
        'local PAwaitsE at P { e() from Q; }',
    );
  });

  it('says end for a type that has ended', () => {
    assert.equal(localTypeToMpst([{ kind: 'end' }], 0), 'end;');
  });

  it('cuts a long type off with its braces closed', () => {
    const { nodes, starts } = graphOf(rec('X', send('Q', { a: send('Q', { c: 'X' }), b: end })));
    assert.equal(
      localTypeToMpst(nodes, starts[0], { role: 'P', maxLines: 3 }),
      'rec Loop {\n  choice at P {\n    a() to Q;\n    …\n  }\n}',
    );
  });

  it('names an endpoint payload as the caller does', () => {
    const { nodes, starts } = graphOf(send('Q', { m: [[{ endpoint: end }], end] }));
    assert.equal(localTypeToMpst(nodes, starts[0], { endpointName: () => 'A@B' }), 'm(A@B) to Q;');
  });
});
