import assert from 'node:assert/strict';
import { check, toCtx, toMpst, type Protocol } from '@crashstop/core';
import { analyse, isError, withConstants, withText, type SourceFile } from '@crashstop/language';
import fc from 'fast-check';
import { protocols, SEED } from '../../../core/test/support/generators.js';
import { stripProtocol } from '../../../language/test/support/crash-branches.js';
import { load, saved } from '../../../language/test/support/files.js';
import { globalProtocols } from '../../../language/test/support/global-protocols.js';
import { Budget, fixFile } from '../../src/index.js';
import { findDilemma } from '../../src/search/dilemma.js';
import { assertKeepsPromises } from '../support/promises.js';

const LIMITS = { timeoutMs: 600_000, maxCandidates: 30 };
const fix = (file: SourceFile) => fixFile(file, LIMITS).file;
const textOf = (file: SourceFile) => file.textDocument.getText();
const holds = (protocol: Protocol) =>
  Object.values(check(protocol, { properties: ['safe', 'deadlock-free', 'live'] }).properties).map(
    ({ verdict }) => verdict === 'holds',
  );
const ALL = [true, true, true];

/** Repairs a file, holds the result to all that a repair promises, and says whether it is safe, deadlock-free and live. */
function repaired(file: SourceFile): boolean[] {
  const result = fix(file);
  assertKeepsPromises(file, result);
  const verdicts = holds(analyse(result).protocols[0].protocol);
  if (verdicts.every(Boolean))
    assert.equal(findDilemma(analyse(file).protocols[0].protocol, new Budget(LIMITS)), undefined, textOf(file));
  return verdicts;
}

describe('handling all crashes', () => {
  for (const notation of ['mpst', 'ctx']) {
    it(`makes correct ${notation} protocols safe again without their crash branches, and most of them live`, () => {
      const broken = fc
        .sample(protocols({ maxRoles: 4, budgets: notation === 'mpst' }), { seed: SEED, numRuns: 90 })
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
      assert.ok(outcomes.length >= 15, `${outcomes.length} protocols`);
      assert.ok(outcomes.every(([safe]) => safe));
      assert.ok(outcomes.filter((verdicts) => verdicts.every(Boolean)).length >= 0.9 * outcomes.length);
    });
  }

  it('makes generated global protocols safe, in either dialect', () => {
    const files = fc
      .sample(globalProtocols({ classic: false }), { seed: SEED, numRuns: 40 })
      .filter((text) => text.length < 500)
      .flatMap((text) => [load(text), load({ 'a.nuscr': `(*# ErrorHandlingCrashBranch #*)\n${text}` })]);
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
      { seed: SEED, numRuns: 20 },
    );
  });

  const cases = {
    'a multicast': 'global protocol P(role A, reliable role B, reliable role C) { m(int, bool) from A to B, C; }',
    'loops that open two branches of one choice': `protocol P(role A, reliable role B) {
      local A { choice at A { rec X { x to B; continue X; } } or { rec Y { y to B; continue Y; } } }
      local B { choice at A { rec X { x from A; continue X; } } or { rec Y { y from A; continue Y; } } } }`,
    'a block that is called twice': `protocol P(role A, reliable role B, reliable role C) {
      local A { m to B; m to B; } local B { do Get; one to C; do Get; two to C; } local Get at B { m from A; } local C { one from B; two from B; } }`,
    'a choice of receivers': `global protocol P(role Door, role Left, role Right) {
      choice at Door { go from Door to Left; stay from Door to Right; back from Left to Door; }
      or { go from Door to Right; stay from Door to Left; } }`,
    'a receive in a handler of the user': `protocol P(role A, role B, reliable role C) {
      local A { a to C; } local B { b to C; } local C { try { a from A; b from B; } on crash from A { b from B; } } }`,
    'roles that all send first, over queues': `protocol P(role A, role B, role C) queues 1 volatile {
      local A { x to B, C; x from B; x from C; y to B; } local B { x to A, C; x from A; x from C; y from A; }
      local C { x to A, B; x from A; x from B; } }`,
    'a message that outlives an earlier one, over volatile queues': `global protocol P(reliable role A, role B, reliable role C) queues 2 volatile {
      choice at B { yes from B to C; yes from C to A; tell from B to A; } or { no from B to C; no from C to A; } }`,
    'a crash after a last message, over volatile queues': `global protocol P(role A, role B, role C) queues 2 volatile {
      choice at B { yes from B to C; yes from C to A; } or { no from B to C; no from C to A; note from B to A; } }`,
    'a role that may or may not be written to': `protocol P(role Caller, role Desk, role Post) {
      local Caller { choice at Caller { yes to Desk; card to Post; } or { no to Desk; } }
      local Desk { choice at Caller { yes from Caller; yes to Post; } or { no from Caller; no to Post; } }
      local Post { choice at Desk { yes from Desk; card from Caller; } or { no from Desk; } } }`,
  };
  for (const [name, text] of Object.entries(cases)) {
    it(`repairs ${name}`, () => {
      assert.deepEqual(saved(textOf(fix(load(text)))).findings.filter(isError), []);
    });
  }

  it('keeps a finished role watching, to release a peer that a crash leaves waiting for it', () => {
    const file = load(`global protocol P(reliable role Client, role Shop, reliable role Bank, role Courier) {
      order from Client to Shop; charge(int) from Shop to Bank;
      choice at Bank { ok from Bank to Shop; ship from Shop to Courier; paid from Shop to Client; parcel from Courier to Client; }
      or { no from Bank to Shop; cancel from Shop to Courier; refused from Shop to Client; } }`);
    assert.deepEqual(repaired(file), [true, true, true]);
  });

  it('wakes a watcher for a crash that takes the place of a last message', () => {
    const file = load(`global protocol P(reliable role A, role B, reliable role C, reliable role D) {
      choice at B { yes from B to D; yes from B to A; yes from B to C; note from B to A; }
      or { maybe from B to D; maybe from B to A; maybe from B to C; note from B to D; ask from C to D; } }`);
    assert.deepEqual(repaired(file), ALL);
  });

  it('moves what follows a choice into it, if a role must remember the branch', () => {
    const file = load(`global protocol P(role A, role B, reliable role C) {
      ask from A to C;
      choice at A { yes from A to B; yes from B to C; } or {
        no from A to B; no from B to C;
        choice at C { yes from C to A; yes from A to B; note from B to C; } or { no from C to A; no from A to B; }
      }
      tell from B to A; }`);
    assert.deepEqual(repaired(file), ALL);
  });

  it('moves it too if the branches that it needs could not even be projected', () => {
    const file = load(`global protocol P(reliable role A, role B, reliable role C, reliable role D) {
      choice at B { yes from B to A; yes from A to C; } or {
        no from B to A; no from A to C; go from B to D; go from D to A; go from B to C; ask from D to A; ask from A to C;
        bye from A to B;
      }
      note from B to D; }`);
    assert.deepEqual(repaired(file), ALL);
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

const LOCK = `global protocol Door(reliable role Panel, role Reader, reliable role Lock) {
  rec Next {
    choice at Reader {
      known() from Reader to Panel;
      open() from Panel to Lock;
    } or {
      stranger() from Reader to Panel;
      hold() from Panel to Lock;
    }
    continue Next;
  }
}
`;

describe('what a repair decides', () => {
  it('invents no outcome, writes a handler, and says so', () => {
    const { file, decisions, shortcomings } = fixFile(load(LOCK), LIMITS);
    assert.match(
      textOf(file),
      /\n {2}} on crash from Reader {\n {4}readerCrashed\(\) from Panel to Lock;\n {2}}\n}\n$/,
    );
    assert.deepEqual(decisions, [
      'If Reader crashes, Panel tells Lock `readerCrashed`, and stops.',
      'Told `readerCrashed`, Lock stops.',
    ]);
    assert.deepEqual(shortcomings, []);
  });

  it('says when a role is never served', () => {
    const text =
      'global protocol P(reliable role A, reliable role B, role C) { rec L { job from A to B; ok from C to B; continue L; } }';
    assert.deepEqual(fixFile(load(text), LIMITS).decisions, [
      'If C crashes, B takes every `job` from A and never serves it.',
    ]);
  });

  it('names what is ignored once for each peer', () => {
    const text = `global protocol P(reliable role A, reliable role B, role C) { ok from C to B; q from A to B; z from A to B; }`;
    assert.deepEqual(fixFile(load(text), LIMITS).decisions, ['If C crashes, B ignores `q` or `z` from A, and stops.']);
  });

  it('carries on only when asked, in the branch that the user wrote', () => {
    const { file, decisions } = fixFile(load(LOCK), { ...LIMITS, like: ['stranger'] });
    const branch = 'choice at Reader { stranger() from Reader to Panel; } or { crash from Reader to Panel; }';
    assert.equal(textOf(file), LOCK.replace('stranger() from Reader to Panel;', branch));
    assert.deepEqual(decisions, ['If Reader crashes, Panel carries on as if `stranger` had arrived.']);
  });

  it('says when only carrying on meets `ensures`, and which labels keep the rules', () => {
    const text = LOCK.replace(
      ') {',
      ') ensures never-terminating {\n  rule Known: after stranger never open until known;',
    );
    assert.deepEqual(fixFile(load(text), LIMITS).shortcomings, [
      {
        problem: 'No repair was found that invents no outcome and keeps Door never-terminating.',
        likes: ['stranger'],
        suspects: ['Reader'],
        mayNeedReadiness: false,
      },
    ]);
  });

  it('leaves a protocol alone rather than break a rule', () => {
    const file = load(LOCK.replace(') {', ') {\n  rule Known: never open until known;'));
    const fixed = fixFile(file, { ...LIMITS, like: ['known'] });
    assert.equal(fixed.file, file);
    assert.match(fixed.shortcomings[0].problem, /treats a crash like `known` would break the rule Known/);
  });

  it('does not blame a label that stands for no crash', () => {
    const file = load(LOCK.replace(') {', ') {\n  rule Served: after Reader crashes eventually hold;'));
    assert.match(fixFile(file, { ...LIMITS, like: ['open'] }).shortcomings[0].problem, /that invents no outcome would/);
  });
});

describe('repairing a family', () => {
  const families = {
    'a loop that gathers': `const N = 2;
global protocol Poll(role Host, role Guest[N]) {
  rec Round {
    ask() from Host to Guest;
    for i in 1..N { answer(int) from Guest[i] to Host; }
    choice at Host { again() from Host to Guest; continue Round; } or { bye() from Host to Guest; }
  }
}`,
    'an indexed block': `const N = 3;
protocol Count(reliable role Chair, role Member[N]) {
  local Chair { do Tally[1, 0]; }
  local Tally[i, ayes] at Chair {
    if i > N { if ayes == N { pass() to Member; } else { fail() to Member; } } else {
      choice at Member[i] { aye() from Member[i]; do Tally[i + 1, ayes + 1]; } or { nay() from Member[i]; do Tally[i + 1, ayes]; }
    }
  }
  local Member {
    choice at Member { aye() to Chair; } or { nay() to Chair; }
    choice at Chair { pass() from Chair; } or { fail() from Chair; }
  }
}`,
    'a chain': `const N = 3;
global protocol Chain(role Link[N], reliable role Last) {
  for i in 1..N - 1 { pass() from Link[i] to Link[i + 1]; }
  pass() from Link[N] to Last;
}`,
  };
  for (const [name, text] of Object.entries(families)) {
    it(`edits ${name} once, for every size`, () => {
      const result = fix(load(text));
      assertKeepsPromises(load(text), result);
      assert.doesNotMatch(textOf(result), /\[[2-9]\]/);
      for (const size of [2, 3, 6])
        assert.deepEqual(holds(analyse(withConstants(result, new Map([['N', size]]))).protocols[0].protocol), ALL);
    });
  }

  it('carries on like the chosen label, though in some copies another goes on alike', () => {
    const { file } = fixFile(
      load(
        families['an indexed block']
          .replace('ayes + 1', 'ayes')
          .replace('1, ayes]; }\n', '1, 0]; }\n')
          .replace('[1, 0]', '[1, N]'),
      ),
      { ...LIMITS, like: ['nay'] },
    );
    assert.match(textOf(file), /nay\(\) from Member\[i\]; } or { crash from Member\[i\]; }/);
    assert.deepEqual(holds(analyse(file).protocols[0].protocol), ALL);
  });

  it('keeps the constant as it is written, under --set', () => {
    const result = fix(withConstants(load(families['a chain']), new Map([['N', 7]])));
    assert.deepEqual(
      [analyse(result).protocols[0].protocol.roles.length, textOf(result).split('\n')[0]],
      [8, 'const N = 3;'],
    );
  });
});

describe('repairing Scribble', () => {
  it('nests what follows, as there is no `end`, and spells labels as the file does', () => {
    const file = load({
      'a.nuscr': `global protocol P(role A, reliable role B, reliable role C) {
  Hello from A to B;
  Log from B to C;
}`,
    });
    assert.equal(
      textOf(fix(file)),
      `global protocol P(role A, reliable role B, reliable role C) {
  choice at A {
    Hello from A to B;
    Log from B to C;
  } or {
    crash from A to B;
    ACrashed from B to C;
  }
}`,
    );
  });

  it('repairs loops that open two branches of one choice', () => {
    const text = `global protocol P(role A, reliable role B) {
      choice at A { rec X { x from A to B; continue X; } } or { rec Y { y from A to B; continue Y; } } }`;
    assert.deepEqual(repaired(load({ 'a.scr': text })), ALL);
  });

  it('repairs a protocol whose first message also opens a branch of its own choice', () => {
    const text = `global protocol P(role A, reliable role B) {
      more from A to B; choice at A { do P(A, B); } or { done from A to B; } }`;
    assert.deepEqual(repaired(load({ 'a.scr': text })), ALL);
  });

  it('writes out a call to a generic protocol of another module, which it cannot edit', () => {
    const file = load({
      'Main.scr': `module Main; import Lib;
global protocol P(role A, reliable role B, reliable role C) {
  do Lib.Ask<hello(int)>(A, B);
  log() from B to C;
}`,
      'Lib.scr': 'module Lib; aux global protocol Ask<sig M>(role X, role Y) { M from X to Y; ok() from Y to X; }',
    });
    const result = fix(file);
    assert.match(textOf(result), /\(\* do Lib\.Ask.*hello\(int\) from A to B;.*aCrashed\(\) from B to C;/s);
    assert.deepEqual(holds(analyse(withText(file, textOf(result))).protocols[0].protocol), ALL);
  });
});
