import assert from 'node:assert/strict';
import { check } from '@crashstop/core';
import { analyse, unguardedReceives, withConstants, locateHead, type SourceFile } from '@crashstop/language';
import { load } from '../../../language/test/support/files.js';
import { fixFile, quickRepairs } from '../../src/index.js';

const LIMITS = { timeoutMs: 600_000, maxCandidates: 30 };

const VISIT = `global protocol Visit(role Doctor, reliable role Patient, reliable role Lab) {
  choice at Doctor {
    test() from Doctor to Lab;
    test() from Doctor to Patient;
    // In person.
    sample() from Patient to Lab;
  } or {
    collect() from Doctor to Lab;
    collect() from Doctor to Patient;
    result() from Lab to Patient;
  }
}`;

const FEED = `global protocol Feed(reliable role Source, role Relay, reliable role Store, reliable role Screen) {
  rec Next {
    choice at Source { item from Source to Relay, Screen; item from Relay to Store; continue Next; }
    or { last from Source to Relay, Screen; last from Relay to Store; total from Store to Screen; }
  }
}`;

const LOCAL_VISIT = `protocol Visit(role Doctor, reliable role Patient, reliable role Lab) {
  local Doctor { choice at Doctor { test to Lab; test to Patient; } or { collect to Lab; collect to Patient; } }
  local Patient { choice at Doctor { test from Doctor; sample to Lab; } or { collect from Doctor; result from Lab; } }
  local Lab { choice at Doctor { test from Doctor; sample from Patient; } or { collect from Doctor; result to Patient; } }
}`;

function isGood(file: SourceFile) {
  const { properties } = check(analyse(file).protocols[0].protocol, { properties: ['safe', 'deadlock-free', 'live'] });
  return Object.values(properties).every(({ verdict }) => verdict === 'holds');
}

const problemOf = (text: string) => fixFile(load(text), LIMITS).shortcomings.at(0)?.problem;

describe('a protocol with no live repair', () => {
  it('says who cannot tell what, and what would help', () => {
    assert.deepEqual(fixFile(load(VISIT), LIMITS).shortcomings, [
      {
        problem:
          'Crash branches alone cannot keep Visit live without inventing an outcome: if Doctor crashes, Patient cannot tell whether Lab waits for `sample` from Patient, or waits to send `result` to Patient.',
        likes: [],
        suspects: ['Doctor'],
        mayNeedReadiness: true,
      },
    ]);
  });

  it('advises only what can be written as well as found', () => {
    const text = `global protocol P(role A, role B, role C, role D) { rec L {
      choice at C { yes from C to B, A, D; ask from A to D; tell from C to A; continue L; } or {
        no from C to B, A, D;
        choice at C { yes from C to A; yes from A to B; yes from C to D; note from B to D; }
        or { no from C to A; no from A to B; no from C to D; ask from C to B; }
      } } }`;
    const limits = { ...LIMITS, maxCandidates: 60 };
    const [{ suspects }] = fixFile(load(text), limits).shortcomings;
    assert.ok(suspects.length > 0);
    for (const role of suspects)
      assert.ok(isGood(fixFile(load(text.replace(`role ${role}`, 'reliable $&')), limits).file), role);
  });

  it('blames a loop that a peer need never leave', () => {
    assert.match(
      problemOf(FEED) ?? '',
      /if Relay crashes, Store cannot tell whether Screen waits for `total` from Store, or is in a loop/,
    );
  });

  it('does not blame a loop between other roles', () => {
    const text = LOCAL_VISIT.replace(
      'role Lab) {',
      `role Lab, reliable role A, reliable role B) {
      local A { rec L { beat to B; continue L; } } local B { rec L { beat from A; continue L; } }`,
    );
    assert.match(problemOf(text) ?? '', /, or waits to send `result` to Patient\.$/);
  });

  it('is left alone where carrying on would put the roles out of step', () => {
    const file = load(VISIT);
    const fixed = fixFile(file, { ...LIMITS, like: ['collect'] });
    assert.equal(fixed.file, file);
    assert.match(fixed.shortcomings[0].problem, /^Visit is left as it was: .* treats a crash like `collect`/);
  });

  it('announces no message that a quick fix does not write', () => {
    const file = load(VISIT);
    for (const { statement } of unguardedReceives(analyse(file).protocols[0])) {
      const repairs = quickRepairs(file, { code: 'missing-crash-branch', range: locateHead(statement).range }, LIMITS);
      assert.ok(repairs.length > 1);
      for (const { title, text = '', decisions } of repairs)
        assert.equal([title, ...decisions].join().includes(' tells '), /doctorCrashed/.test(text), title);
    }
  });

  it('has one once the peers do the same in both branches, or can queue', () => {
    assert.equal(problemOf(VISIT.replace('from Lab to Patient', 'from Patient to Lab')), undefined);
    assert.equal(problemOf(LOCAL_VISIT.replace(') {', ') queues 1 {')), undefined);
  });
});

describe('adding messages for a live repair', () => {
  const mended = (text: string) => fixFile(load(text), { ...LIMITS, mends: true });

  it('has the receiver speak first, above the comment on the message, and says so', () => {
    const { file, decisions, shortcomings } = mended(VISIT);
    assert.ok(isGood(file));
    assert.match(file.textDocument.getText(), /\n( +)labReady\(\) from Lab to Patient;\n\1\/\/ In person\.\n\1sample/);
    assert.equal(decisions[0], 'Even when nothing crashes, Lab now tells Patient `labReady` before `sample`.');
    assert.deepEqual(shortcomings, []);
  });

  it('adds one to each round of a loop', () => {
    const { file, decisions } = mended(FEED);
    assert.ok(isGood(file));
    assert.equal(decisions[0], 'Even when nothing crashes, Store now tells Screen `storeReady` in each round of Next.');
  });

  it('helps a global protocol over queues too', () => {
    assert.ok(isGood(mended(VISIT.replace(') {', ') queues 1 {')).file));
  });

  it('adds both sides to local types', () => {
    const { file } = mended(LOCAL_VISIT);
    assert.ok(isGood(file));
    assert.match(file.textDocument.getText(), /labReady from Lab;\s+sample to Lab;.*labReady to Patient;/s);
  });

  it('adds it once for a whole family', () => {
    const { file } = mended(`const N = 2;
${VISIT.replace('role Patient', 'role Patient[N]')
  .replace('sample() from Patient to Lab;', 'for i in 1..N { sample() from Patient[i] to Lab; }')
  .replace('result() from Lab to Patient;', 'for i in 1..N { result() from Lab to Patient[i]; }')}`);
    assert.doesNotMatch(file.textDocument.getText(), /\[2\]/);
    for (const size of [2, 3]) assert.ok(isGood(withConstants(file, new Map([['N', size]]))));
  });

  it('writes out a call, where only some calls need the message', () => {
    const text = VISIT.replace('sample() from Patient to Lab', 'do Pass(Patient, Lab)').replace(
      'result() from Lab to Patient',
      'do Pass(Lab, Patient)',
    );
    assert.ok(isGood(mended(`${text}\naux global protocol Pass(role X, role Y) { parcel() from X to Y; }`).file));
  });

  it('keeps the processes in step', () => {
    const { file } = mended(`${VISIT}
process patient(c: Visit@Patient) {
  receive c[Doctor] { test() { send c[Lab] sample(); } collect() { receive c[Lab] result(); } }
}
process lab(c: Visit@Lab) {
  receive c[Doctor] { test() { receive c[Patient] sample(); } collect() { send c[Patient] result(); } }
}`);
    assert.match(file.textDocument.getText(), /receive c\[Lab\] labReady\(\); send c\[Lab\] sample/);
    assert.deepEqual(
      analyse(file).problems.map(({ message }) => message),
      [],
    );
  });

  it('adds none where crash branches are enough', () => {
    const text = VISIT.replace('from Lab to Patient', 'from Patient to Lab');
    assert.equal(mended(text).file.textDocument.getText(), fixFile(load(text), LIMITS).file.textDocument.getText());
  });

  it('is a quick fix, but never the preferred one', () => {
    const file = load(VISIT);
    const [{ statement }] = unguardedReceives(analyse(file).protocols[0]);
    const repairs = quickRepairs(file, { code: 'missing-crash-branch', range: locateHead(statement).range }, LIMITS);
    assert.deepEqual(
      repairs.filter(({ text }) => text?.includes('labReady')).map(({ title, preferred }) => [title, preferred]),
      [['Send `labReady` on every run, and handle all crashes: all properties hold', false]],
    );
  });
});
