import assert from 'node:assert/strict';
import { load } from '../../../language/test/support/files.js';
import { definitionsOf, occurrenceAt, outlineOf, referencesTo, rename, textAfter } from '../../src/index.js';
import { atCursor } from '../support/cursor.js';
import { loadExample } from '../support/examples.js';

const nameAt = (...place: Parameters<typeof occurrenceAt>) => occurrenceAt(...place) ?? assert.fail('no name');

/** The words between « and » must be one name, from whichever of them it is asked, and no other word. */
function assertOneName(marked: string, name = 'main.mpst') {
  const text = marked.replace(/[«»]/g, '');
  const starts = [...marked.matchAll(/«/g)].map(({ index }, before) => index - 2 * before);
  const file = load({ [name]: text });
  assert.deepEqual(file.syntaxProblems, []);
  for (const start of starts) {
    const occurrence = nameAt(file, start);
    assert.deepEqual(
      referencesTo(occurrence).map((other) => other.start),
      starts,
    );
  }
  const renaming = rename(nameAt(file, starts[0]), 'Fresh', []);
  assert.ok(!('refusal' in renaming), JSON.stringify(renaming));
  assert.equal(textAfter(file, renaming.get(file) ?? []), marked.replace(/«.*?»/g, 'Fresh'));
}

const POOL = `global protocol Pool(reliable role Boss, reliable role W[2]) { job(int) from Boss to W; }`;

describe('references and rename', () => {
  for (const [what, marked, name] of [
    [
      'a constant',
      `const «N» = 2; const M = «N» + 1;
      global protocol P(role A, role B[«N»]) queues «N» tolerates «N» crashes { rule R for i in 1..«N»: possibly N; N from A to B[«N»]; }
      process p() { print(«N»); }`,
    ],
    ['a constant that a variable hides', 'const «N» = 2; process p() { print(«N»); } process q(N: int) { print(N); }'],
    ['the variable that hides it', 'const N = 2; process p() { print(N); } process q(«N»: int) { print(«N»); }'],
    [
      'the index of one branch',
      `global protocol P(role A, role B[2]) {
        choice at A for «i» in 1..2 for j in «i»..«i» { m from A to B[«i»]; } or for i in 1..2 { n from A to B[i]; } }`,
    ],
    ['the index of a process', `${POOL} process w[«i»](c: Pool@W[«i»]) { receive c[Boss] job(x); print(«i»); }`],
    [
      'a family, in processes too',
      `${POOL.replaceAll('W', '«W»')} process w[i](c: Pool@«W»[i]) { receive c[Boss] job(x); }
      process main() { new s: Pool; par for i in 1..2 { w[i](s[«W»[i]]); } and { for i in 1..2 { send s[Boss][«W»[i]] job(i); } } }`,
    ],
    [
      "a family's label, in processes too",
      `${POOL.replace('job', '«job»')} process b(c: Pool@Boss) { for i in 1..2 { send c[W[i]] «job»(i); } }`,
    ],
    [
      'a label in a process that is never built, and in a branch that is left out',
      `${POOL.replace('job', '«job»')} process w[i, j](c: Pool@W[i + j]) { receive c[Boss] «job»(x); }
      const N = 2; process b(c: Pool@Boss) { if N > 2 { send c[W[3]] «job»(0); } for i in 1..N { send c[W[i]] «job»(i); } }`,
    ],
    [
      'a role in handlers and rules',
      `global protocol P(role «A», reliable role B) {
        rule R: after «A» crashes never m from «A»; try { m from «A» to B; } on crash from «A» { } }`,
    ],
    [
      'a label on every route that a rule leaves open',
      `global protocol P(role A, role B, role C) {
        rule R: possibly «m» from A and m from B; «m» from A to B; «m» from A to C; m from B to C; }`,
    ],
    [
      'a label that a rule finds through `do`',
      `aux protocol Q(role X, role Y) { «m» from X to Y; }
      global protocol P(role A, role B) { rule R: possibly sent «m» to A; do Q(B, A); m from A to B; }`,
    ],
    [
      'a `sig` parameter',
      `aux protocol Q<sig «M»>(role A, role B) { «M» from A to B; M() from B to A; do Q<«M» as «M»>(A, B); }`,
      'main.scr',
    ],
    [
      'a message that is given for one',
      `aux protocol Q<sig M>(role X, role Y) { M from X to Y; }
      global protocol P(role A, role B) { do Q<«m»(int)>(B as Y, A as X); «m»(int) from A to B; m() from B to A; }`,
      'main.scr',
    ],
    ['a `type` parameter', 'global protocol Q<type «T»>(role A, role B) { m(«T») from A to B; }', 'main.scr'],
    [
      'a declared `sig`',
      'sig <java> "a" from "b" as «M»; global protocol P(role A, role B) { «M» from A to B; }',
      'main.scr',
    ],
    ['an alias, apart from its role', 'global protocol P(role A as «X», role B) { m() from «X» to B; }', 'main.scr'],
    [
      'a role that `do` names',
      'aux protocol Q(role «X», role Y) { m() from «X» to Y; } global protocol P(role X, role B) { do Q(B as Y, X as «X»); }',
      'main.scr',
    ],
  ]) {
    it(`cover ${what}`, () => assertOneName(marked, name));
  }

  it('quote a name that is a keyword in one place only', () => {
    const text = 'global protocol P(role A, role B) { rule R: never sent $0m; m from A to B; }';
    const occurrence = nameAt(...atCursor(text));
    const changes = rename(occurrence, 'until', []);
    assert.ok(!('refusal' in changes));
    assert.match(textAfter(occurrence.file, changes.get(occurrence.file) ?? []), /never sent `until`; `until` from/);
  });

  it('lead from a rule to the messages that it speaks of', () => {
    const text = 'protocol P(role A, role B) { rule R: possibly $0m; local A { m to B; } local B { m from A; } }';
    const lines = definitionsOf(nameAt(...atCursor(text))).map(({ node }) => node.$cstNode?.text);
    assert.deepEqual(lines, ['m to B;', 'm from A;']);
  });

  for (const [what, marked, name] of [
    [
      'an index that would hide a constant in use',
      'const N = 1; global protocol P(role A, role B[N]) { for $0i in 1..1 { m from A to B[N]; } }',
      'N',
    ],
    ['a constant that a variable would hide', 'const $0N = 1; process p(x: int) { print(N); }', 'x'],
    [
      'a label that a rule would come to cover',
      'global protocol P(role A, role B) { rule R: possibly m; m from A to B; $0n from B to A; }',
      'm',
    ],
  ]) {
    it(`refuse ${what}`, () => assert.ok('refusal' in rename(nameAt(...atCursor(marked)), name, [])));
  }
});

describe('the outline', () => {
  it('has constants, families, rules and indices', () => {
    const lines = outlineOf(loadExample('extended.mpst'))
      .flatMap((symbol) => [symbol, ...(symbol.children ?? [])])
      .map(({ name, detail }) => `${name}: ${detail}`);
    assert.deepEqual(lines, [
      'N: = 2',
      'Quorum: = (N + 1) / 2',
      'Vote: protocol',
      'Chair: reliable role',
      'Voter: role[N]',
      'Fair: for i in 1..N: never sent pass until for from Voter[i] or on or Voter[i] crashes',
      'Once: after ask to Voter never (pass or fail) and crash from Voter to Chair',
      'Chair: local',
      'Count: [i, ayes] at Chair',
      'Voter: local',
    ]);
  });
});
