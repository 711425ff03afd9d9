import assert from 'node:assert/strict';
import fc from 'fast-check';
import { toMcrl2 } from '../../src/export/index.js';
import { STANDARD_PROPERTIES } from '../../src/model/properties.js';
import type { Protocol } from '../../src/model/protocol.js';
import { end, protocolOf, rec, receive, send } from '../support/build.js';
import { protocols, SEED } from '../support/generators.js';
import { referenceCheck } from '../support/reference.js';
import { awkwardProtocols } from './awkward.js';
import { hasMcrl2, verdictsOfMcrl2 } from './mcrl2-tools.js';

const ping = protocolOf(
  { P: send('Q', { m: [['int'], end] }), Q: receive('P', { m: [['real'], end], crash: end }) },
  { reliable: ['Q'], maxCrashes: 1 },
);

describe('toMcrl2', () => {
  const { model, formulas, text } = toMcrl2(ping, { name: 'Ping' });

  it('has a formula for each of the five properties', () => {
    assert.deepEqual(
      formulas.map((formula) => formula.property),
      STANDARD_PROPERTIES,
    );
  });

  it('names both roles in a detection', () => {
    assert.match(model, /notice\(r_Q, r_P\)/);
  });

  it('lets only unreliable roles crash, within the budget', () => {
    assert.deepEqual(model.match(/fail\(r_\w+\)|Budget\(\d+\)/g), ['fail(r_P)', 'Budget(1)']);
  });

  it('lets a receive take the subtypes that are sent to it', () => {
    assert.match(model, /receive\(r_P, r_Q, l_m, d_int\)/);
  });

  it('adds nothing but comments to the model in the single text', () => {
    assert.ok(text.startsWith(model));
    assert.match(text.slice(model.length), /^((%.*)?\n)+$/);
    assert.ok(text.includes('mu X'));
  });

  it('keeps odd names inside comments', () => {
    const odd = toMcrl2(protocolOf({ 'a; b': send('é', { '": ;': end }) }), { name: 'x\ninit' }).model.replace(
      /%.*/g,
      '',
    );
    assert.doesNotMatch(odd, /a; b|é|"/);
    assert.equal(odd.match(/^init/gm)?.length, 1);
  });
});

(hasMcrl2 ? describe : describe.skip)('toMcrl2, run by mCRL2', () => {
  const loop = { P: rec('X', send('Q', { m: 'X' })), Q: rec('X', receive('P', { m: 'X' })) };
  const cases: Record<string, Protocol> = {
    'a subtype in a payload': ping,
    'a missing crash branch': protocolOf({ P: send('Q', { m: end }), Q: receive('P', { m: end }) }),
    'a pair that only fairness lets move': protocolOf(
      { ...loop, R: send('S', { m: end }), S: receive('R', { m: end }) },
      { reliable: 'all' },
    ),
    'a role that starves beside a loop': protocolOf({ ...loop, R: receive('P', { m: end }) }, { reliable: 'all' }),
    'a budget that rules out the second crash': protocolOf(
      {
        P: receive('Q', { m: end, crash: receive('R', { m: end }) }),
        Q: send('P', { m: end }),
        R: receive('Q', { crash: send('P', { m: end }) }),
      },
      { reliable: ['P'], maxCrashes: 1 },
    ),
    'odd names': fc.sample(awkwardProtocols, { seed: SEED, numRuns: 1 })[0],
    'a generated protocol': fc.sample(protocols({ maxRoles: 3 }), { seed: SEED, numRuns: 1 })[0],
  };
  for (const [what, protocol] of Object.entries(cases)) {
    it(`agrees with the definitions on ${what}`, () => {
      const { holds } = referenceCheck(protocol);
      const expected = Object.fromEntries(STANDARD_PROPERTIES.map((property) => [property, holds[property]]));
      assert.deepEqual(verdictsOfMcrl2(protocol), expected);
    });
  }
});
