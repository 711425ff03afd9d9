import assert from 'node:assert/strict';
import { LIMITS } from '@crashstop/language';
import { check, parse } from '../src/api.js';

const pair = (body: string, header = '') => `global protocol P(reliable role A, reliable role B) ${header} { ${body} }`;
const MESSAGE = 'm() from A to B;';
const print = (expression: string) => `process p() { print(${expression}); }`;

/** For each row of limits.md, a text that has `n` of what the row counts. */
const ROWS: Record<Exclude<keyof typeof LIMITS, 'syntaxErrors' | 'diagnosticsPerFile'>, (n: number) => string> = {
  fileCharacters: (n) => `${pair(MESSAGE)} //`.padEnd(n, '.'),
  nesting: (n) => print(`${'('.repeat(n - 2)}1${')'.repeat(n - 2)}`),
  operatorsPerExpression: (n) => print(`1${' + 1'.repeat(n)}`),
  roles: (n) =>
    `protocol P(reliable role A, reliable role W[${n - 1}]) { local A { m() to W; } local W { m() from A; } }`,
  queueCapacity: (n) => pair(MESSAGE, `queues ${n}`),
  ruleCases: (n) => pair(`rule R for i in 1..${n}: possibly m; ${MESSAGE}`),
  eventsPerRule: (n) => pair(`rule R: possibly m${' and m'.repeat(n - 1)}; ${MESSAGE}`),
  nodes: (n) => pair(MESSAGE.repeat(n - 3)),
  projectionNodes: (n) => pair(MESSAGE.repeat(n - 1)),
};

/** A file of the real size takes seconds, so these two are tried with the limit lowered. */
const LOWERED = { nodes: 500, projectionNodes: 500 };

const codesOf = (text: string) => parse(text).diagnostics.map(({ code }) => code);

describe('the limits', () => {
  const real = { ...LIMITS };
  afterEach(() => Object.assign(LIMITS, real));

  for (const [name, text] of Object.entries(ROWS)) {
    it(`takes a file at the limit on ${name}, and refuses one more`, () => {
      LIMITS[name] = LOWERED[name] ?? LIMITS[name];
      assert.deepEqual(codesOf(text(LIMITS[name])), []);
      assert.deepEqual(codesOf(text(LIMITS[name] + 1)), [name === 'queueCapacity' ? 'bad-queues' : 'limit']);
    });
  }

  it('takes an int of 64 bits, and refuses one more', () => {
    assert.deepEqual(codesOf(print(`${2n ** 63n - 1n}`)), []);
    assert.deepEqual(codesOf(print(`${2n ** 63n}`)), ['limit']);
  });

  it('reads on through as many syntax errors as the limit, and says so when it stops', () => {
    const messages = (n: number) =>
      parse(Array.from({ length: n }, (_, i) => `type ;\ntype A${i}; type B${i};\n`).join('')).diagnostics.map(
        ({ message }) => message,
      );
    const isStop = (message: string) => message.includes('the rest of the file is not read');
    assert.deepEqual(messages(LIMITS.syntaxErrors).map(isStop), Array(LIMITS.syntaxErrors).fill(false));
    assert.deepEqual(messages(LIMITS.syntaxErrors + 1).map(isStop), [...Array(LIMITS.syntaxErrors).fill(false), true]);
  });

  it('shows as many diagnostics as the limit, and says so when there are more', () => {
    const codes = (n: number) => codesOf(`global protocol P(role A, role B) { ${MESSAGE.repeat(n)} }`);
    const shown = Array(LIMITS.diagnosticsPerFile).fill('missing-crash-branch');
    assert.deepEqual(codes(LIMITS.diagnosticsPerFile), shown);
    assert.deepEqual(codes(LIMITS.diagnosticsPerFile + 1), [...shown, 'limit']);
  });

  it('decides a protocol with as many states as the limit, and not one with more', () => {
    const safety = (n: number) =>
      check(pair(MESSAGE.repeat(n - 1)), { maxStates: 10 }).protocols[0].properties.safe?.verdict;
    assert.deepEqual([safety(10), safety(11)], ['holds', 'unknown']);
  });
});
