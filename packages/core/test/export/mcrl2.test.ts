import assert from 'node:assert/strict';
import fc from 'fast-check';
import { toMcrl2, type Mcrl2Export } from '../../src/export/index.js';
import { STANDARD_PROPERTIES } from '../../src/model/properties.js';
import { withAssumptions, type Protocol } from '../../src/model/protocol.js';
import { end, protocolOf, rec, receive, send } from '../support/build.js';
import { protocols, SEED } from '../support/generators.js';
import { withRules } from '../support/rules.js';
import { awkwardProtocols } from './awkward.js';
import { hasMcrl2, verdictsOfMcrl2, verdictsOfReference } from './mcrl2-tools.js';
import { balancer, lostWrite, received, ruleOf } from './samples.js';

const ping = protocolOf(
  { P: send('Q', { m: [['int'], end] }), Q: receive('P', { m: [['real'], end], crash: end }) },
  { reliable: ['Q'], maxCrashes: 1 },
);

const mcrl2 = (protocol: Protocol, name = 'Test') => toMcrl2(protocol, { name }) as Mcrl2Export;

describe('toMcrl2', () => {
  const { model, formulas, text } = mcrl2(ping, 'Ping');

  it('has a formula for each of the five properties', () => {
    assert.deepEqual(
      formulas.map((formula) => formula.name),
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
    assert.match(model, /accept\(r_P, r_Q, l_m, d_int\)/);
  });

  it('adds nothing but comments to the model in the single text', () => {
    assert.ok(text.startsWith(model));
    assert.match(text.slice(model.length), /^((%.*)?\n)+$/);
    assert.ok(text.includes('mu X'));
  });

  it('gives each rule a formula whose name is fit for a file on any system', () => {
    const rules = ['safe', 'Safe', '../x'].map((name) => ruleOf(name, { mode: 'never', events: [received('ack')] }));
    assert.deepEqual(
      mcrl2(lostWrite(false, rules))
        .formulas.slice(5)
        .map(({ name }) => name),
      ['rule-safe', 'rule-Safe2', 'rule-x'],
    );
  });

  it('spells the members of a family apart from roles that have that spelling', () => {
    const { model } = mcrl2(protocolOf({ 'V[1]': end, 'V[2]': end, V_1: end }));
    assert.match(model, /r_V_1_2 \| % V\[1\]\s+r_V_2 \| % V\[2\]\s+r_V_1;/);
  });

  it('refuses unbounded queues', () => {
    assert.ok('refusal' in toMcrl2(withAssumptions(lostWrite(false), { queues: 'unbounded' }), { name: 'Test' }));
  });

  it('keeps odd names inside comments', () => {
    const odd = mcrl2(protocolOf({ 'a; b': send('é', { '": ;': end }) }), 'x\ninit').model.replace(/%.*/g, '');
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
    'a choice of receiver': balancer,
    'volatile queues': lostWrite(true),
    'odd names': fc.sample(awkwardProtocols, { seed: SEED, numRuns: 1 })[0],
    'a generated protocol with rules': fc.sample(withRules(protocols({ maxRoles: 3, choices: true })), {
      seed: SEED,
      numRuns: 1,
    })[0],
  };
  for (const [what, protocol] of Object.entries(cases)) {
    it(`agrees with the definitions on ${what}`, () => {
      assert.deepEqual(verdictsOfMcrl2(protocol), verdictsOfReference(protocol));
    });
  }

  it('finds that only a volatile queue loses an acknowledged write', () => {
    const backupCrashes = { kind: 'crashes', roles: ['Backup'] } as const;
    const rules = [
      ruleOf('Kept', { mode: 'never', events: [received('ack'), received('crash', 'Backup')] }),
      ruleOf('Lossy', {
        mode: 'possibly',
        after: received('ack'),
        events: [received('crash')],
        until: received('copy'),
      }),
      ruleOf('Sealed', {
        mode: 'eventually',
        after: [{ kind: 'sent', label: 'copy', to: ['Client'] }],
        events: [received('seal')],
      }),
      ruleOf('Read', {
        mode: 'eventually',
        events: [[...received('copy'), ...received('crash', 'Backup'), backupCrashes]],
      }),
    ];
    const verdicts = (volatile: boolean) => Object.values(verdictsOfMcrl2(lostWrite(volatile, rules))).slice(5);
    assert.deepEqual(verdicts(false), [true, false, true, true]);
    assert.deepEqual(verdicts(true), [false, true, true, true]);
  });
});
