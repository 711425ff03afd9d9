import assert from 'node:assert/strict';
import { check, parse } from '../src/api.js';

const TEXT = 'global protocol Hello(role A, role B) { hello() from A to B; }';

describe('the API', () => {
  for (const [options, words] of [
    [{ maxCrashes: -1 }, /maxCrashes cannot be -1. Expected a whole number/],
    [{ maxCrashes: 0.5 }, /whole number/],
    [{ maxStates: NaN }, /maxStates cannot be NaN/],
    [{ maxStates: '5' }, /whole number above 0/],
    [{ timeoutMs: 0 }, /milliseconds above 0/],
    [{ maxMemoryBytes: -1 }, /bytes above 0/],
    [{ reliable: ['Z'] }, /no role Z. The roles are A and B/],
    [{ reliable: 'A' }, /array of role names/],
    [{ properties: [] }, /one or more/],
    [{ properties: ['fast'] }, /no property fast/],
    [{ reduction: 'no' }, /true or false/],
    [{ queues: -1 }, /whole number up to 1,000, or 'unbounded'/],
    [{ volatile: true }, /Only queues can be volatile/],
    [{ importPath: ['nowhere'] }, /no folder nowhere/],
    [{ path: 'a.txt' }, /ends in .mpst/],
  ] as const) {
    it(`refuses ${JSON.stringify(options)}`, () => {
      assert.throws(() => check(TEXT, options as never), { name: 'RangeError', message: words });
    });
  }

  it('refuses a text that is no string, and options that it does not have', () => {
    for (const call of [check, parse]) {
      assert.throws(() => call(Buffer.from(TEXT) as never), { name: 'TypeError', message: /not bytes/ });
      assert.throws(() => call(TEXT, null as never), { name: 'TypeError', message: /must be an object/ });
      assert.throws(() => call(TEXT, { maxCrash: 0 } as never), { name: 'TypeError', message: /no option maxCrash\./ });
      assert.deepEqual(call(TEXT, { requestId: 7 } as never).diagnostics, call(TEXT).diagnostics);
    }
  });

  it('takes undefined for an option that is left out, and Infinity for no limit', () => {
    const { protocols } = check(TEXT, {
      reliable: ['A'],
      maxCrashes: undefined,
      maxStates: Infinity,
      timeoutMs: Infinity,
    });
    assert.equal(protocols[0].properties.safe?.verdict, 'holds');
  });

  it('reports rules like properties, under the queues that it is given', () => {
    const text = `global protocol P(role A, reliable role B) {
      rule Arrives: after sent m eventually m;
      rule Can: possibly m;
      choice at A { m() from A to B; } or { crash from A to B; } }`;
    assert.equal(check(text, { queues: 1 }).protocols[0].rules.Arrives.verdict, 'holds');
    const {
      diagnostics,
      protocols: [{ rules, queues }],
    } = check(text, { queues: 1, volatile: true });
    assert.deepEqual(
      [queues, diagnostics.map(({ code, rule }) => [code, rule])],
      [{ capacity: 1, volatile: true }, [['rule-broken', 'Arrives']]],
    );
    assert.deepEqual(
      rules.Arrives.counterexample?.steps.map(({ kind }) => kind),
      ['send', 'crash', 'drop', 'detect'],
    );
    assert.deepEqual(
      [rules.Can.required, rules.Can.witness?.steps.map(({ kind }) => kind)],
      [true, ['send', 'receive']],
    );
  });

  it('says that classic Scribble was checked with every role reliable', () => {
    assert.match(check(TEXT, { path: 'a.scr' }).protocols[0].notes.join(), /taken to be reliable/);
    assert.deepEqual(check(TEXT, { reliable: 'all' }).protocols[0].notes, []);
  });
});
