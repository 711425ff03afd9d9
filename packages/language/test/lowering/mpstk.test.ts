import assert from 'node:assert/strict';
import { analyse, LIMITS } from '../../src/index.js';
import { expectMarkers, holding, load, typed } from '../support/files.js';

const ctx = (text: string) => ({ 'a.ctx': text });
const isSafe = (text: string) => holding(ctx(text)).includes('safe');

describe('mpstk files', () => {
  it('reads both spellings of each sign, comments and optional braces', () => {
    const [one, other] = [
      '# a comment\n⚠s[p]: μ(t) q⊕{m(int) . t}, s[q]: μ(t)(p&{m(Int) . t, crash . end})',
      '!s[p]: rec(t) q(+)m(int).t, s[q]: rec(u) p&{m(int).u, crash}',
    ];
    assert.deepEqual(analyse(load(ctx(one))).protocols[0].protocol, analyse(load(ctx(other))).protocols[0].protocol);
  });

  it('takes an entry as reliable unless it is marked', () => {
    assert.deepEqual(
      analyse(load(ctx('!s[p]: end, s[q]: end'))).protocols[0].protocol.roles.map(({ reliable }) => reliable),
      [false, true],
    );
  });

  it('takes any word as a label', () => {
    assert.ok(isSafe('s[p]: q⊕end . q⊕rec(int) . q⊕{μ(int), int}, s[q]: p&end . p&rec(int) . p&{μ(int), int}'));
  });

  it('takes an omitted payload as end, which is not unit', () => {
    assert.ok(isSafe('s[p]: q⊕m . q⊕n(), s[q]: p&m(end) . p&n((end))'));
    assert.ok(!isSafe('s[p]: q⊕m, s[q]: p&m(unit)'));
  });

  it('compares session payloads by subtyping, with enclosing variables', () => {
    assert.ok(isSafe('s[p]: q⊕m(r⊕{a, b}), s[q]: p&m(r⊕a)'));
    assert.ok(!isSafe('s[p]: q⊕m(r⊕a), s[q]: p&m(r⊕{a, b})'));
    assert.ok(isSafe('s[p]: μ(t) q⊕m(t), s[q]: p&m(μ(u) q⊕m(u))'));
  });

  it('keeps sessions apart, and names their roles', () => {
    const text = 's[p]: μ(t) q⊕m(t), s[q]: p&m(μ(u) q⊕m(u)), t[p]: q⊕n, t[q]: p&n';
    assert.deepEqual(
      analyse(load(ctx(text))).protocols[0].protocol.roles.map(({ name }) => name),
      ['s[p]', 's[q]', 't[p]', 't[q]'],
    );
    assert.ok(holding(ctx(text)).includes('live'));
    assert.ok(!holding(ctx('s[p]: q⊕m, t[q]: p&m')).includes('deadlock-free'));
  });

  it('locates what is wrong', () => {
    expectMarkers(
      ctx(`
      s[p]: q⊕{a, a},
      #           ^ error ill-formed-choice: Two branches
      s[q]: μ(t) t,
      #          ^ error unguarded-recursion
      s[r]: p⊕crash . u,
      #       ^^^^^ error sent-crash
      #               ^ error unknown-name
      s[p]: end,
      # ^ error duplicate-name
      s[v]: nobody&m
      #     ^^^^^^ warning unknown-peer`),
    );
  });

  it('tells the two notations apart', () => {
    assert.match(typed(ctx('p→q:m'))[0].message, /belongs in a \.global file/);
    assert.match(typed({ 'a.global': 's[p]: end' })[0].message, /belong in a \.ctx file/);
  });

  it('projects a global type', () => {
    assert.deepEqual(holding({ 'a.global': 'μ(t) p->q{go . q→r:go . t, stop . q→r:stop(str)}' }), [
      'safe',
      'deadlock-free',
      'live',
    ]);
  });

  it('reads a chain of 5,000 actions', () => {
    assert.ok(
      holding(ctx(`s[p]: ${'q⊕m . '.repeat(5000)}end, s[q]: ${'p&m . '.repeat(5000)}end`)).includes('terminating'),
    );
  });

  it('reads braces nested up to the limit, and refuses more', () => {
    const nested = (depth: number) => ctx(`s[p]: ${'q⊕{m . '.repeat(depth)}end${'}'.repeat(depth)}, s[q]: end`);
    assert.deepEqual(
      typed(nested(20_000)).map(({ code }) => code),
      ['limit'],
    );
    assert.match(typed(nested(LIMITS.nesting + 1))[0].message, /Leave out the braces/);
    assert.deepEqual(typed(nested(LIMITS.nesting)), []);
  });
});
