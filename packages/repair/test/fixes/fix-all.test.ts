import assert from 'node:assert/strict';
import { check, StepRules, toCtx, toMpst, type Protocol } from '@crashstop/core';
import { analyse, isError, type SourceFile } from '@crashstop/language';
import fc from 'fast-check';
import { protocols, SEED } from '../../../core/test/support/generators.js';
import { stripProtocol } from '../../../language/test/support/crash-branches.js';
import { load, saved } from '../../../language/test/support/files.js';
import { globalProtocols } from '../../../language/test/support/global-protocols.js';
import { fixFile } from '../../src/index.js';

const fix = (file: SourceFile) => fixFile(file, { timeoutMs: 600_000, maxCandidates: 30 });
const holds = (protocol: Protocol) =>
  Object.values(check(protocol, { properties: ['safe', 'deadlock-free', 'live'] }).properties).map(
    ({ verdict }) => verdict === 'holds',
  );

/** With no crash, the two take the same steps and leave the same roles waiting, state by state. */
function assertSameWithoutCrashes(before: Protocol, after: Protocol) {
  const [left, right] = [new StepRules(before), new StepRules(after)];
  const pairs = new Map([['', [left.initial, right.initial]]]);
  for (const [a, b] of pairs.values()) {
    assert.deepEqual(right.waitingRoles(b), left.waitingRoles(a));
    assert.deepEqual(new Set(right.moves(b).map(({ step }) => step)), new Set(left.moves(a).map(({ step }) => step)));
    for (const { step, target } of left.moves(a)) {
      const pair = [target, right.after(b, step) ?? []];
      pairs.set(JSON.stringify(pair), pair);
    }
  }
}

/** Repairs a file, holds the result to all that a repair promises, and says whether it is safe, deadlock-free and live. */
function repaired(file: SourceFile): boolean[] {
  const result = fix(file);
  assert.deepEqual(analyse(result).problems.filter(isError), []);
  const [before, after] = [analyse(file).protocols[0], analyse(result).protocols[0]];
  assertSameWithoutCrashes(before.protocol, after.protocol);
  const assumptions = ({ protocol, required }: typeof before) => [
    protocol.roles.map(({ reliable }) => reliable),
    protocol.maxCrashes,
    required,
  ];
  assert.deepEqual(assumptions(after), assumptions(before));
  const text = result.textDocument.getText();
  assert.ok(
    [...file.textDocument.getText()].reduce((from, character) => text.indexOf(character, from) + 1 || Infinity, 0) <
      Infinity,
    'text was lost',
  );
  return holds(after.protocol);
}

describe('handling all crashes', () => {
  for (const notation of ['mpst', 'ctx']) {
    it(`makes correct ${notation} protocols safe again without their crash branches, and most of them live`, () => {
      const broken = fc
        .sample(protocols({ maxRoles: 4, budgets: notation === 'mpst' }), { seed: SEED, numRuns: 150 })
        .filter((protocol) => holds(protocol).every(Boolean))
        .map(stripProtocol)
        .filter((protocol) => !holds(protocol)[0]);
      const outcomes = broken.map((protocol) => {
        const text =
          notation === 'mpst'
            ? toMpst(protocol, { name: 'P' })
            : (toCtx(protocol, { name: 'P' }) as { text: string }).text;
        return repaired(load({ [`a.${notation}`]: text }));
      });
      assert.ok(outcomes.length >= 30, `${outcomes.length} protocols`);
      assert.ok(outcomes.every(([safe]) => safe));
      assert.ok(outcomes.filter((verdicts) => verdicts.every(Boolean)).length >= 0.9 * outcomes.length);
    });
  }

  it('makes generated global protocols safe', () => {
    const files = fc
      .sample(globalProtocols({ classic: false }), { seed: SEED, numRuns: 60 })
      .filter((text) => text.length < 500)
      .map(load);
    const projectable = files.filter((file) => analyse(file).protocols.length > 0);
    assert.ok(projectable.length >= 20, `${projectable.length} protocols`);
    for (const file of projectable) assert.ok(repaired(file)[0], file.textDocument.getText());
  });

  it('keeps the crash-free behaviour of protocols that are broken in other ways too', () => {
    fc.assert(
      fc.property(
        protocols({ maxRoles: 3 }),
        (protocol) => void repaired(load(toMpst(stripProtocol(protocol), { name: 'P' }))),
      ),
      { seed: SEED, numRuns: 40 },
    );
  });

  const cases = {
    'a multicast': 'global protocol P(role A, reliable role B, reliable role C) { m(int, bool) from A to B, C; }',
    'loops that open two branches of one choice': `protocol P(role A, reliable role B) {
      local A { choice at A { rec X { x to B; continue X; } } or { rec Y { y to B; continue Y; } } }
      local B { choice at A { rec X { x from A; continue X; } } or { rec Y { y from A; continue Y; } } } }`,
    'a block that is called twice': `protocol P(role A, reliable role B, reliable role C) {
      local A { m to B; m to B; } local B { do Get; one to C; do Get; two to C; } local Get at B { m from A; } local C { one from B; two from B; } }`,
    'a protocol that must never end': `global protocol P(role A, reliable role B, reliable role C) ensures never-terminating, live {
      rec L { m from A to B; n from B to C; continue L; } }`,
  };
  for (const [name, text] of Object.entries(cases)) {
    it(`repairs ${name}`, () => {
      assert.deepEqual(saved(fix(load(text)).textDocument.getText()).findings, []);
    });
  }

  it('keeps a finished role watching, to release a peer that a crash leaves waiting for it', () => {
    const file = load(`global protocol P(reliable role Client, role Shop, reliable role Bank, role Courier) {
      order from Client to Shop; charge(int) from Shop to Bank;
      choice at Bank { ok from Bank to Shop; ship from Shop to Courier; paid from Shop to Client; parcel from Courier to Client; }
      or { no from Bank to Shop; cancel from Shop to Courier; refused from Shop to Client; } }`);
    assert.deepEqual(repaired(file), [true, true, true]);
  });

  it('adds no branch that a budget makes needless', () => {
    const file = load(
      'global protocol P(reliable role A, role B, role C) tolerates 1 crash { choice at B { m from B to A; stop from A to C; } or { crash from B to A; go from A to C; m from C to A; } }',
    );
    assert.equal(fix(file), file);
  });

  it('repairs each protocol of a file, and then its processes', () => {
    const text = `global protocol P(role A, reliable role B) { m from A to B; }
      global protocol Q(role A, reliable role B) { n(int) from A to B; }
      process b(p: P@B, q: Q@B) { receive p[A] m; receive q[A] n(x); }`;
    assert.deepEqual(saved(fix(load(text)).textDocument.getText()).findings, []);
  });
});
