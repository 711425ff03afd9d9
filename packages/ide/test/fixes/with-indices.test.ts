import assert from 'node:assert/strict';
import { analyse, ast, declarationsOf, isInProcess, locate } from '@crashstop/language';
import { POLL, POLL_PLAYERS, POOL } from '../../../language/test/processes/fixtures.js';
import { load } from '../../../language/test/support/files.js';
import { processFixes, roleImplementations, textAfter, type Fix } from '../../src/index.js';

const sized = (text: string, size = 3) => `const N = ${size};\n${text}\n`;
const faults = (text: string) =>
  analyse(load(text))
    .problems.filter((problem) => isInProcess(problem) || problem.severity === 'error')
    .map(({ message }) => message);
const applied = ({ changes }: Fix) => [...changes].map(([file, edits]) => textAfter(file, edits))[0];
const squeezed = (text: string) => text.replace(/\s+/g, ' ').trim();

/** What "Implement this role" adds, which must be well typed at this size and at `also`. */
function skeleton(protocol: string, role: string, size = 3, also = size): string {
  const text = sized(protocol, size);
  const analysis = analyse(load(text));
  assert.deepEqual(faults(text), []);
  const node = declarationsOf(analysis.file)
    .filter(ast.isProtocolDeclaration)
    .flatMap(({ roles }) => roles)
    .find(({ name }) => name === role);
  const [fix] = roleImplementations(analysis, locate({ node: node as ast.RoleDeclaration, property: 'name' }).range);
  const added = applied(fix).slice(text.length);
  for (const each of new Set([size, also])) assert.deepEqual(faults(sized(protocol, each) + added), [], added);
  return squeezed(added);
}

const VOTE = `
global protocol Vote(reliable role Head, role Site[N]) {
  ready(id: int) from Head to Site;
  for i in 1..N {
    try { ok() from Site[i] to Head; } on crash from Site[i] { do Undo[i](Head, Site); end; }
  }
  go() from Head to Site;
}
aux global protocol Undo[k](role H, role S[N]) {
  for j in k + 1..N { try { ok() from S[j] to H; } on crash from S[j] { } }
  undo() from H to S;
}`;

const FIRST = `
global protocol First(reliable role Asker, role Copy[N], reliable role Log) { do Try[1](Asker, Copy, Log); }
aux global protocol Try[i](role A, role C[N], role L) {
  if i > N { none() from A to L; } else {
    choice at C[i] { data(int) from C[i] to A; some() from A to L; for j in i + 1..N { try { data(int) from C[j] to A; } on crash from C[j] { } } }
    or { crash from C[i] to A; do Try[i + 1](A, C, L); }
  }
}`;

const HEIR = `
global protocol Heir(reliable role Court, role King[N]) tolerates N - 1 crashes { do Reign[1](Court, King); }
aux global protocol Reign[k](role C, role K[N]) {
  choice at K[k] { law() from K[k] to C; for h in k + 1..N { rest() from C to K[h]; } }
  or { if k < N { crash from K[k] to C; for h in k + 1..N { mourn() from C to K[h]; } do Reign[k + 1](C, K); } }
}`;

const CHAIN = `
global protocol Chain(reliable role Link[N]) { rec Again { for i in 1..N { pass() from Link[i] to Link[i % N + 1]; } continue Again; } }`;

const SYNC = `
protocol Sync(reliable role Main, role Spare[N]) {
  local Main {
    for i in 1..N { try { a() from Spare[i]; b() to Spare[i]; a() from Spare[i]; } on crash from Spare { } }
    choice at Main for i in 1..N { lead() to Spare[i]; }
  }
  local Spare { a() to Main; b() from Main; a() to Main; }
}`;

describe('implementing a role of a protocol with indices', () => {
  it('writes a process for each block, with its indices', () => {
    const code = skeleton(POLL, 'Chair');
    assert.ok(
      code.startsWith('process chair(c: Poll@Chair) { for i in 1..N { send c[Member[i]] ask(); } count[1, 0](c); }'),
    );
    assert.match(code, /process count\[i, ayes\]\(c: Poll@Count\[i, ayes\]\) \{ if i <= N \{ receive c\[Member\[i\]\]/);
  });

  for (const [protocol, roles] of [
    [POLL, ['Chair', 'Member']],
    [POOL, ['Boss', 'Worker']],
    [VOTE, ['Head', 'Site']],
    [FIRST, ['Asker', 'Copy', 'Log']],
    [HEIR, ['Court', 'King']],
    [CHAIN, ['Link']],
    [SYNC, ['Main', 'Spare']],
  ] as const) {
    for (const role of roles)
      it(`writes the same ${role} for every size`, () =>
        assert.equal(skeleton(protocol, role, 3, 5), skeleton(protocol, role, 6)));
  }

  it('writes a role out for the present size where a process cannot carry its counters', () => {
    const tally = `global protocol Tally(reliable role A, reliable role B[N]) { do Add[1, 0](A, B); }
      aux global protocol Add[i, sum](role A, role B[N]) {
        if i <= N { choice at B[i] { one() from B[i] to A; do Add[i + 1, sum + 1](A, B); } or { nil() from B[i] to A; do Add[i + 1, sum](A, B); } }
        else if sum > 1 { many() from A to B; } else { few() from A to B; }
      }`;
    assert.match(skeleton(tally, 'A'), /receive c\[B\[3\]\]/);
    assert.equal(skeleton(tally, 'B', 3, 5), skeleton(tally, 'B', 5));
  });
});

describe('fixing a process with indices', () => {
  /** The preferred fix of the one problem, which must leave none at any size. */
  function fixed(protocols: string, processes: string, title?: RegExp): string {
    const analysis = analyse(load(sized(`${protocols}\n${processes}`)));
    assert.equal(analysis.problems.length, 1, faults(sized(`${protocols}\n${processes}`)).join('\n'));
    const fixes = processFixes(analysis, analysis.problems[0].location.range);
    const fix = fixes.find((each) => (title ? title.test(each.title) : each.preferred));
    assert.ok(fix, fixes.map((each) => each.title).join());
    assert.equal(fix.problem?.message, analysis.problems[0].message);
    for (const size of [3, 5]) assert.deepEqual(faults(applied(fix).replace('N = 3', `N = ${size}`)), [], applied(fix));
    return squeezed(applied(fix));
  }
  const COUNT = `process tally[k, n](c: Poll@Count[k, n]) {
    if k <= N { receive c[Member[k]] { aye { tally[k + 1, n + 1](c); } nay { tally[k + 1, n](c); } } }
    else { for j in 1..N { if n * 2 > N { send c[Member[j]] carried(); } else { send c[Member[j]] lost(); } } } }`;

  it("adds one crash branch for all copies, in the process's own names", () =>
    assert.match(fixed(POLL, COUNT), /crash \{ tally\[k \+ 1, n\]\(c\); \}/));

  it('leaves a new branch empty if the statements after suit it', () =>
    assert.match(fixed(POLL, POLL_PLAYERS.replace('nay { } ', '')), /nay\(\) \{ \}/));

  it('writes a handler into a for', () => {
    const head = `process head(c: Vote@Head) {
      for m in 1..N { send c[Site[m]] ready(1); }
      for m in 1..N { receive c[Site[m]] ok(); }
      for m in 1..N { send c[Site[m]] go(); } }`;
    assert.match(fixed(VOTE, head), /crash \{ for j in m \+ 1\.\.N \{ receive c\[Site\[j\]\]/);
  });

  it('marks a whole family reliable', () =>
    assert.match(fixed(POLL, COUNT, /^Mark Member/), /reliable role Member\[N\]/));

  it('fills an empty process', () => {
    assert.match(fixed(POLL, 'process m[k](e: Poll@Member[k]) { }'), /receive e\[Chair\] ask\(\);/);
    assert.match(fixed(POLL, 'process m(e: Poll@Chair) { }'), /for i in 1\.\.N .* process count\[i, ayes\]/);
  });

  it('corrects a family or an index', () => {
    for (const wrong of ['Membr[i]', 'Member[i + 1]', 'Member'])
      assert.ok(
        fixed(POLL, POLL_PLAYERS.replace('receive c[Member[i]]', `receive c[${wrong}]`)).includes(
          'receive c[Member[i]]',
        ),
      );
  });
});
