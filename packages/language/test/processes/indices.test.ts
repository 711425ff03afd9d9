import assert from 'node:assert/strict';
import { describeStep, laneStep, runProcess, type RunOptions } from '@crashstop/core';
import { analyse } from '../../src/index.js';
import { expectMarkers, load, typed } from '../support/files.js';
import { POLL, POLL_PLAYERS, POOL } from './fixtures.js';

const expect = (processes: string, size = 3) => expectMarkers(`${processes}\nconst N = ${size};${POLL}${POOL}`);

function run(text: string, options?: RunOptions) {
  const { processes, problems } = analyse(load(text));
  assert.deepEqual(problems, []);
  const main = [...processes.program.processes.values()].find(({ name }) => name === 'main');
  assert.ok(main);
  const result = runProcess(processes.program, main, options);
  return {
    ...result.outcome,
    steps: result.steps.map((step) => describeStep(laneStep(result, step))),
    printed: result.printed.map((line) => line.text),
  };
}

describe('typing processes with indices', () => {
  for (const size of [1, 3, 20]) it(`takes one chair for ${size} members`, () => void expect(POLL_PLAYERS, size));

  it('reports one mistake in 50 members once, whether or not anything calls them', () => {
    expect(
      `process member[k](c: Poll@Member[k]) {
        receive c[Chair] ask();
        if k > 10 { send c[Chair] maybe(); } else { send c[Chair] aye(); }
//                                ^^^^^ error unknown-label: This arises for Member[11] to Member[50].
        receive c[Chair] { carried { } lost { } }
      }`,
      50,
    );
  });

  it('names the members whose endpoints are dropped', () => {
    expect(
      `${POLL_PLAYERS} process few() { new s: Poll;
        par { chair(s[Chair]); } and for i in 1..2 { member[i](s[Member[i]]); } }
//      ^^^ error endpoint-unfinished: This arises for Member[3] to Member[50].`,
      50,
    );
  });

  it('finds the values of an uncalled process from an offset, and else says that it is not checked', () => {
    expect(`
      process next[k](c: Poll@Member[k + 1]) { helper[k](c); }
      process helper[k](c: Poll@Member[k + 1]) { print(k + true); helper[k](c); }
//                                                     ^^^^^^^^ error type-mismatch: Member[1] to Member[3]
//                                                                ^... warning endless-loop
      process lonely[n]() { print(n + true); }
//            ^^^^^^ warning unchecked-process: no values for n`);
  });

  it('decides an if on indices and constants alone, and types both sides of any other', () => {
    expect(`
      process p(b: bool) {
        if N < 0 { print(1 + true); } else if b { } else if N > 0 { } else { print(1 + true); }
        if N < 0 && b { print(1 + true); }
//                            ^^^^^^^^ error type-mismatch
      }
      process hides(N: int) { if N < 0 { print(1 + true); } }
//                                             ^^^^^^^^ error type-mismatch`);
  });

  it('expands nothing after a path has finished, and still sees what can never run', () => {
    expect(`
      process main() { down[3](); }
      process down[n]() { if n == 0 { end; } print(6 / n); down[n - 1](); print(n); }
//                                                                        ^^^^^^^^^ error unreachable-statement
      process each() { for i in 1..N { down[i](); } }
//                                     ^^^^^^^^^^ warning skipped-statements: \`par for\``);
  });

  it('calls a branch dead only if no copy needs it', () => {
    expectMarkers(`
      protocol P(reliable role A, role B[2]) tolerates 0 crashes {
        local A { m from B[1]; choice at B[2] { m from B[2]; } or { crash from B[2]; } }
        local B { m to A; }
      }
      process a(c: P@A) { for i in 1..2 { receive c[B[i]] { m { } crash { } n { } } } }
//                                                                          ^ warning unreachable-branch: i = 1 and 2`);
  });

  it('locates a bad index', () => {
    expect(`${POLL_PLAYERS}
      process a(c: Poll@Member[N + 1]) { }
//                 ^... error bad-index: no Member[4]
      process b(c: Poll@Member[1]) { member[0](c); }
//                                   ^... error bad-index: member[0] cannot be called
      process c(c: Poll@Member[1]) { member(c); }
//                                   ^... error bad-index: takes 1 index
      process d(c: Poll@Chair, n: int) { send c[Member[n]] ask(); }
//                                                     ^ error bad-expression: must be known before the run
      process e(c: Poll@Chair) { for i in 0..N { send c[Member[1 / i]] ask(); } }
//                                                             ^^^^^ error bad-expression: divides by zero
      process f(c: Poll@Chair) { for i in 2..N { send c[Member[i]] ask(); } }
//                                                      ^^^^^^ error wrong-peer: to Member[1] here
      process g() { let N = 1; for i in 1..N { let i = 2; } }
//                                         ^ error bad-expression: hides the constant
//                                                 ^ error duplicate-name: is an index`);
  });

  it('stops an expansion that never ends at its call, and a huge for at its range', () => {
    expectMarkers(`process main() { up[0](); }
      process up[n]() { up[n + 1](); }
//                      ^... error limit: does not seem to end`);
    expectMarkers(`process main() {
      for i in 1..1000000000 { print(i); } }
//    ^... error limit`);
  });

  it('shows what an imported process does wrong for the indices that it is given', () => {
    const [{ code, related }] = typed({
      'main.mpst': 'import "lib.mpst"; process main() { p[2](); }',
      'lib.mpst': 'process p[n]() { if n == 2 { print(1 + true); } } process q() { p[1](); }',
    });
    assert.deepEqual([code, /n = 2/.test(related?.at(-1)?.message ?? '')], ['broken-import', true]);
  });
});

describe('typing against handlers and a choice of receiver', () => {
  it('wants the crash branch that a handler gives', () => {
    expect(`
      process boss(c: Pool@Boss) {
        send c[Worker[2]] job(1);
        receive c[Worker[2]] done(x);
//      ^... error missing-crash-branch
        boss(c);
      }`);
  });

  it('takes pairs of peer and label', () => {
    expect(`
      process a(c: Pool@Boss) { send c[Worker[2]] stop(); }
//                                                ^^^^ error unknown-label: send \`job\` to Worker[2]
      process b(c: Pool@Boss) { send c[Boss] job(1); }
//                                     ^^^^ error wrong-peer: \`job\` to Worker[2] or \`job\` to Worker[3]
      process c(c: Pool@Boss) { receive c[Worker[1]] done(x); }
//                              ^... error wrong-action`);
  });
});

describe('running processes with indices', () => {
  const poll = `const N = 3; ${POLL} ${POLL_PLAYERS}`;

  it('gives each member its number, and crashes one by name', () => {
    assert.deepEqual(run(poll).printed, ['3 of 3']);
    const { steps, printed } = run(poll, { crashes: [{ role: 'Member[2]', action: 1 }] });
    assert.deepEqual([printed, steps.includes('Chair detects that Member[2] crashed')], [['2 of 3'], true]);
  });

  it('chooses a receiver even where its holder knows of one only', () => {
    const { steps, kind } = run(`const N = 2; ${POOL}
      global protocol Halt(reliable role Boss, role Worker[N]) { stop() from Boss to Worker; }
      process halt(c: Halt@Boss) { for i in 1..N { send c[Worker[i]] stop(); } }
      process worker[i](c: Pool@Worker[i]) { receive c[Boss] { job(x) { send c[Boss] done(x); worker[i](c); } stop { } } }
      process main() { new s: Pool; par { halt(s[Boss]); } and for i in 1..N { worker[i](s[Worker[i]]); } }`);
    assert.deepEqual(
      [kind, steps],
      ['finished', ['Boss chooses to send to Worker[1]', 'Boss → Worker[1]: stop', 'Boss → Worker[2]: stop']],
    );
  });
});
