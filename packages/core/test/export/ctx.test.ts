import assert from 'node:assert/strict';
import { toCtx } from '../../src/export/index.js';
import type { Protocol } from '../../src/model/protocol.js';
import { end, protocolOf, rec, receive, send, type Branches } from '../support/build.js';
import { chain, fromQ } from './awkward.js';
import { balancer, lostWrite, received, ruleOf } from './samples.js';

function exported(protocol: Protocol, name = 'Test') {
  const result = toCtx(protocol, { name });
  assert.ok('text' in result);
  return { ...result, entries: result.text.replace(/^#.*\n/gm, '') };
}

function refusal(protocol: Protocol) {
  const result = toCtx(protocol, { name: 'Test' });
  assert.ok('refusal' in result);
  return result.refusal;
}

const sending = (branches: Branches) => exported(protocolOf({ p: send('q', branches) }, { reliable: 'all' }));
const pair = { p: send('q', { m: end }), q: receive('p', { m: end, crash: end }) };

describe('toCtx', () => {
  it('writes entries, marks those that may crash, and needs no note for plain types', () => {
    const { entries, notes } = exported(
      protocolOf(
        {
          p: rec('X', send('q', { m: [['int'], 'X'], n: receive('q', { k: end }) })),
          q: receive('p', { m: end, crash: end }),
        },
        { reliable: ['q'] },
      ),
    );
    assert.equal(entries, '!s[p]: μ(t) q⊕{\n  m(int) . t,\n  n . q&k},\ns[q]: p&{m, crash}\n');
    assert.deepEqual(notes, []);
  });

  it('refuses a budget that bites', () => {
    assert.match(refusal({ ...protocolOf(pair), maxCrashes: 1 }), /at most 1 of its 2 unreliable roles/);
  });

  it('refuses queues, and a choice of receiver, by name', () => {
    assert.match(refusal(lostWrite(false)), /runs over queues/);
    assert.match(refusal(balancer), /Front chooses a receiver \(Worker\[1\] or Worker\[2\]\)/);
  });

  it('says in one note how it spells a family, and that it leaves rules out', () => {
    const rules = [ruleOf('Quiet', { mode: 'never', events: [received('m')] })];
    const { entries, notes } = exported(protocolOf({ 'V[1]': end, 'V[2]': end, 'V[3]': end, V_3: end }, { rules }));
    assert.deepEqual(entries.match(/V\w+/g), ['V_1', 'V_2', 'V_3_2', 'V_3']);
    assert.deepEqual(notes, [
      'The rule Quiet is left out. The mpst and mcrl2 exports keep rules.',
      'The roles V[n] are written as V_n.',
      'The role "V[3]" is written as V_3_2.',
    ]);
  });

  it('makes every role reliable for a budget of none', () => {
    assert.doesNotMatch(exported(protocolOf(pair, { maxCrashes: 0 })).entries, /!/);
  });

  it('drops a budget that does not bite, and says so', () => {
    assert.match(exported(protocolOf({ ...pair, r: end }, { maxCrashes: 2 })).notes[0], /budget of 2 is left out/);
  });

  it('maps int only under labels that also carry real', () => {
    const { entries } = sending({ m: [['real'], send('q', { m: [['int'], send('q', { n: [['int'], end] })] })] });
    assert.equal(entries, 's[p]: q⊕m(number&{whole, fraction}) . q⊕m(number&whole) . q⊕n(int)\n');
  });

  it('states each mapping in the header', () => {
    const { text, notes } = sending({ 'é m': [[{ kind: 'opaque', name: 'Token' }, { endpoint: end }], end] });
    assert.equal(notes.length, 4);
    assert.deepEqual(
      text.split('\n').slice(1, 5),
      notes.map((note) => `# ${note}`),
    );
  });

  it('keeps a valid name when an odd one would be spelled the same', () => {
    assert.equal(sending({ é: end, e: end, crásh: end, '': end }).entries, 's[p]: q⊕{e2, e, crash2, m}\n');
  });

  it('shields a payload that starts like a basic type', () => {
    assert.equal(sending({ m: [[{ endpoint: send('intern', { a: end }) }], end] }).entries, 's[p]: q⊕m((intern⊕a))\n');
  });

  it('keeps a name with a line break inside its comment', () => {
    assert.equal(exported(protocolOf({ p: end }), 'a\nb\u2028c').entries, '!s[p]: end\n');
  });

  it('writes a chain of 5,000 actions', () => {
    assert.equal(exported(chain(5000, (next) => fromQ({ a: next }))).entries.match(/Q&a/g)?.length, 5000);
  });

  it('warns of nesting that a reader may not take', () => {
    assert.match(exported(chain(200, (next) => fromQ({ a: next, crash: 0 }))).notes[0], /nest 200 deep/);
  });

  it('refuses a type that unfolds exponentially', () => {
    assert.match(refusal(chain(40, (next) => fromQ({ a: next, b: next }))), /too large/);
  });
});
