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

  it('says that classic Scribble was checked with every role reliable', () => {
    assert.match(check(TEXT, { path: 'a.scr' }).protocols[0].notes.join(), /taken to be reliable/);
    assert.deepEqual(check(TEXT, { reliable: 'all' }).protocols[0].notes, []);
  });
});
