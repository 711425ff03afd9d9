import assert from 'node:assert/strict';
import { expectMarkers, typed } from '../support/files.js';
import { LOOKUP, LOOKUP_PLAYERS, SINK, withProtocols } from './fixtures.js';

const expect = (processes: string) => expectMarkers(withProtocols(processes));
const codes = (text: string) => typed(text).map(({ code }) => code);

describe('typing sends and receives', () => {
  it('accepts processes that follow their protocol', () => {
    expect(`${LOOKUP_PLAYERS}
      process main() { new s: Lookup; par { client(s[Client]); } and { server(s[Server]); } and { backup(s[Backup]); } }`);
  });

  it('says what the protocol expects, and links to that line', () => {
    const text = withProtocols(`
      process p(c: Lookup@Client) {
        receive c[Server] answer(n);
//      ^... error wrong-action: expects \`c\` to send \`query\` to Server here, not to receive
      }`);
    const [{ related }] = expectMarkers(text);
    assert.equal(text.split('\n')[related?.[0].location.range.start.line ?? 0].trim(), 'query(string) to Server;');
  });

  it('reports a wrong peer or label once, and goes on to other errors', () => {
    expect(`
      process p(c: Lookup@Client, d: Lookup@Reply) {
        send c[Backup] query("a");
//             ^^^^^^ error wrong-peer: to Server here
        send c[Server] anything();
        send d[Client] anser(1);
//                     ^^^^^ error unknown-label: send \`answer\` to Client
        print(1 + true);
//            ^^^^^^^^ error type-mismatch: has int and bool
      }`);
  });

  it('checks the number and the types of payloads, and goes on with the type', () => {
    expect(`
      process p(c: Lookup@Server) {
        receive c[Client] query(a, b);
//                        ^^^^^ error payload-mismatch: carries 1 value, but this names 2
        send c[Client] answer(1.5);
//                            ^^^ error payload-mismatch: needs int, but this is real
      }`);
  });

  it('takes an int for a real', () =>
    expect('process p(c: Stream@Source) { send c[Sink] item(1); send c[Sink] done; }'));

  it('treats no payload and a unit payload alike', () => {
    expect(`
      process p(c: Stream@Source) { send c[Sink] done(()); }
      process q(c: Stream@Sink) { receive c[Source] { done(u) { print(u); } item(_) { q(c); } } }`);
  });

  it('wants the crash branch', () => {
    expect(`
      process p(c: Lookup@Client) {
        send c[Server] query("a");
        receive c[Server] answer(n);
//      ^^^^^^^^^^^^^^^^^^^^^^^^^^^^ error missing-crash-branch: Add a crash branch
      }`);
  });

  it('wants every message branch', () => {
    expect(`
      process p(c: Stream@Sink) {
        receive c[Source] { done { } }
//      ^^^^^^^^^^^^^^^^^ error missing-branch: may send \`item\`
      }`);
  });

  it('takes a strange label beside a missing one for a misspelling', () => {
    expect(`
      process p(c: Stream@Sink) {
        receive c[Source] { done { } itme(x) { print(x); p(c); } }
//                                   ^^^^ error unknown-label: a branch for \`item\`
      }`);
  });

  it('warns of a further branch, and still checks its names and values', () => {
    expect(`
      process p(c: Lookup@Server) {
        receive c[Client] {
          query(host) { }
          other(x) { send c[Nobody] what(x); print(y); }
//        ^^^^^ warning unreachable-branch
//                          ^^^^^^ error unknown-role: It has Client, Server and Backup
//                                  ^^^^ error unknown-label: no message \`what\`
//                                                 ^ error unknown-variable
          crash { let d = c; send d[Client] answer("a"); receive d[Client] query(h); print(h * 2, d); }
//        ^^^^^ warning unreachable-branch
//                                                 ^^^ error payload-mismatch: needs int
//                                                                                         ^^^^^ error type-mismatch
//                                                                                                ^ error type-mismatch: an endpoint
        }
        send c[Client] answer(1);
      }`);
  });

  it('holds a further branch to no order of actions', () => {
    expect(`${LOOKUP_PLAYERS}
      process p(c: Lookup@Server) {
        receive c[Client] { query(h) { send c[Client] answer(1); } crash { send c[Backup] query("a"); backup(c); } }
//                                                                 ^^^^^ warning unreachable-branch
      }`);
  });

  it('refuses a further branch on a watcher', () => {
    expect(`
      process p(c: Lookup@Backup) {
        receive c[Server] { crash { } ping { end; } }
//                                    ^^^^ error unknown-label: only waits for Server to crash
        receive c[Client] query(h);
        send c[Client] answer(1);
      }`);
  });

  it('wants the branches of each path, where another path is at a watcher', () => {
    expectMarkers(`
      protocol P(reliable role A, role B) {
        local A { choice at A { x to B; crash from B; } or { y to B; choice at B { m from B; } or { crash from B; } } }
        local B { choice at A { x from A; } or { y from A; m to A; } }
      }
      process p(c: P@A, b: bool) {
        if b { send c[B] x; } else { send c[B] y; }
        receive c[B] crash;
//      ^... error missing-branch: may send \`m\`
      }
      process q(c: P@A) {
        send c[B] x;
        receive c[B] { }
//      ^... error missing-crash-branch
      }`);
  });

  it('refuses a sent crash, and a repeated branch or binder', () => {
    expect(`
      process p(c: Stream@Source, d: Stream@Sink, n: int, n: int) {
//                                                        ^ error duplicate-name
        send c[Sink] crash;
//                   ^^^^^ error sent-crash
        rec L { receive d[Source] { item(x) { continue L; } done { } done { } } }
//                                                                   ^^^^ error duplicate-label
      }`);
  });

  it('types what follows a choice for each path, and warns of no branch that one path needs', () => {
    expectMarkers(`
      protocol P(reliable role A, reliable role B) {
        local A { choice at A { x to B; p from B; } or { y to B; q(int) from B; } }
        local B { choice at A { x from A; p to A; } or { y from A; q(int) to A; } }
      }
      process good(c: P@A, b: bool) {
        if b { send c[B] x; } else { send c[B] y; }
        receive c[B] { p { } q(n) { } }
      }
      process bad(c: P@A, b: bool) {
        if b { send c[B] x; } else { send c[B] y; }
        receive c[B] p;
//      ^... error missing-branch: \`q\`
      }`);
  });
});

describe('typing endpoints', () => {
  it('wants each finished when its path is', () => {
    expect(`
      process p(c: Stream@Source, b: bool) {
        if b { end; }
//             ^^^^ error endpoint-unfinished: send \`item\` or \`done\` to Sink
        send c[Sink] item(1);
      }
//    ^ error endpoint-unfinished`);
  });

  it('refuses to use or pass one that has finished', () => {
    expect(`
      process p(c: Stream@Source) {
        send c[Sink] done;
        send c[Sink] done;
//           ^ error endpoint-finished
      }
      protocol Idle(reliable role A, reliable role B) { local A { m to B; } local B { m from A; } local Done at A { } }
      process q(c: Idle@Done) {
        q(c);
//        ^ error endpoint-finished
//      ^^^^^ warning endless-loop
      }`);
  });

  it('delegates one that fits, after which it is gone', () => {
    expect(`
      process giver(c: Lookup@Server, h: Hand@Giver) {
        receive c[Client] query(host);
        send h[Taker] job(c);
        send c[Client] answer(1);
//           ^ error endpoint-gone
      }
      process taker(h: Hand@Taker) { receive h[Giver] job(line); send line[Client] answer(1); }
      process early(c: Lookup@Server, h: Hand@Giver) {
        send h[Taker] job(c);
//                        ^ error payload-mismatch: is to receive \`query\` from Client, where that one is to send \`answer\`
      }
      process careless(h: Hand@Taker) { receive h[Giver] job(line); }
//                                                                  ^ error endpoint-unfinished: \`line\``);
  });

  it('refuses one sent over itself', () => {
    expectMarkers(`
      protocol P(reliable role A, reliable role B) {
        local A { me(P@A) to B; }
        local B { me(P@A) from A; }
      }
      process p(c: P@A) { send c[B] me(c); }
//                                     ^ error endpoint-shared: over itself`);
  });

  it('refuses one passed twice', () => {
    expect(`
      process two(a: Lookup@Reply, b: Lookup@Reply) { send a[Client] answer(1); send b[Client] answer(1); }
      process p(c: Lookup@Reply) { two(c, c); }
//                                        ^ error endpoint-gone`);
  });

  it('moves one with let', () => {
    expect(`
      process p(c: Lookup@Reply) { let d = c; let d = (d); send d[Client] answer(1); }
      process q(c: Lookup@Reply) { let d = c; send d[Client] answer(1); send c[Client] answer(1); }
//                                                                           ^ error endpoint-gone`);
  });

  it('refuses to bind a variable over an open one', () => {
    expect(`
      process p(c: Lookup@Reply) { let c = 1; }
//                                     ^ error endpoint-overwritten
      process q(c: Lookup@Server) { receive c[Client] query(c); }
//                                                          ^ error endpoint-overwritten
      process r() { rec L { new s: Stream; send s[Source][Sink] item(1); continue L; } }
//                              ^ error endpoint-overwritten: \`s[Source]\``);
  });

  it('keeps them out of expressions', () => {
    expect(`
      process p(c: Lookup@Reply, n: int) {
        print(c);
//            ^ error type-mismatch
        send n[Client] answer(1);
//           ^ error type-mismatch: is int, not an endpoint
      }`);
  });

  it('gives each to exactly one part of a par', () => {
    expect(`${SINK}
      process p() {
        new s: Stream;
        par { sink(s[Sink]); } and { sink(s[Sink]); }
//      ^^^ error endpoint-unfinished: No part of this \`par\` uses \`s[Source]\`
//                                        ^^^^^^^ error endpoint-shared
      }`);
  });

  it('gives a finished one to one part too', () => {
    expect(`
      process p(c: Lookup@Reply) { send c[Client] answer(1); par { let x = c; } and { let y = c; } }
//                                                                                            ^ error endpoint-shared
      process q(c: Lookup@Reply) { send c[Client] answer(1); par { let x = c; } and { } }`);
  });

  it('warns of a reliable role that is sent to one that may crash, under whatever type', () => {
    expectMarkers(`
      global protocol Firm(reliable role A, reliable role B) { m() from A to B; }
      global protocol Frail(role A, reliable role B) { choice at A { m() from A to B; } or { crash from A to B; } }
      global protocol Risky(reliable role S, role W) { job(Frail@A) from S to W; }
      global protocol Calm(reliable role S, role W) tolerates 0 crashes { job(Frail@A) from S to W; }
      process direct(h: Risky@S, c: Firm@A) { send h[W] job(c); }
//                                                          ^ warning reliable-delegated: A is reliable in Firm
      process calm(h: Calm@S, c: Firm@A) { send h[W] job(c); }`);
    const passed = (type: string) =>
      codes(`
        global protocol Firm(reliable role A, reliable role B) { m() from A to B; }
        global protocol Frail(role A, reliable role B) { choice at A { m() from A to B; } or { crash from A to B; } }
        global protocol Risky(reliable role S, role W) { job(Frail@A) from S to W; }
        process give(h: Risky@S, c: Frail@A) { send h[W] job(c); }
        process p(h: Risky@S, c: ${type}) { give(h, c); }`);
    assert.deepEqual([passed('Frail@A'), passed('Firm@A')], [[], ['reliable-delegated']]);
  });

  it('follows continue out of a par', () => {
    expect(`${SINK}
      process p(c: Stream@Sink) {
        rec L {
          receive c[Source] {
            item(x) { new s: Stream; par { sink(s[Sink]); } and { send s[Source][Sink] done; } and { continue L; } }
            done { }
          }
        }
      }
      process q(c: Stream@Source) {
        rec L { send c[Sink] item(1); par { continue L; } and { continue L; } }
//                   ^ error endpoint-shared
      }`);
  });

  it('says only that a misspelt one is unknown', () => {
    expect(`${SINK}
      process p(c: Lookup@Reply) { send cc[Client] answer(1); }
//                                      ^^ error unknown-variable
      process q() { new s: Stream; par { sink(s[Snik]); } and { send s[Source][Sink] done; } }
//                                              ^^^^ error unknown-role: It has Source and Sink
      process r() { new s: Stream; sink(s); }
//                                      ^ error type-mismatch: whole session`);
  });
});

describe('typing calls and loops', () => {
  const NARROW = `
    protocol Narrow(reliable role Source, reliable role Sink) {
      local Source { item(int) to Sink; done to Sink; }
      local Sink { item(real) from Source; done from Source; }
    }`;

  it('passes an endpoint that may send more, or receives less', () => {
    expect(`${NARROW}${SINK}
      process once(c: Narrow@Source) { send c[Sink] item(1); send c[Sink] done; }
      process p(c: Stream@Source) { once(c); }
      process q(c: Narrow@Sink) { sink(c); }`);
  });

  it('refuses the other direction, and says where the types part', () => {
    expect(`${NARROW}
      process once(c: Narrow@Sink) { receive c[Source] item(x); receive c[Source] done; }
      process p(c: Stream@Sink) { once(c); }
//                                     ^ error wrong-argument: is to receive \`item\` or \`done\` from Source, where that one is to receive \`item\``);
  });

  it('checks the number and the types of arguments', () => {
    expect(`
      process f(n: real) { }
      process p(c: Lookup@Reply) { f(1, c); }
//                                 ^^^^^^^^ error wrong-argument: takes 1 argument, but this passes 2
      process q() { f("a"); }
//                    ^^^ error wrong-argument: needs real, but this is string`);
  });

  it('goes round a loop until the types repeat', () => {
    expectMarkers(`
      protocol P(reliable role A, reliable role B) {
        local A { m to B; rec L { m to B; m to B; continue L; } }
        local B { rec L { m from A; continue L; } }
      }
      protocol Q(reliable role A, reliable role B) {
        local A { m to B; m to B; n to B; }
        local B { m from A; m from A; n from A; }
      }
      process p(c: P@A) { rec L { send c[B] m; continue L; } }
      process q(c: Q@A) { rec L { send c[B] m; continue L; } }
//                                          ^ error unknown-label: send \`n\``);
  });

  it('sees a variable change type round a loop', () => {
    expect(`
      process p(c: Stream@Source) {
        let x = 1;
        rec L { send c[Sink] item(x); let x = "a"; continue L; }
//                                ^ error payload-mismatch: this is string
      }`);
  });

  it('keeps a variable after a choice only if every path binds it', () => {
    expect(`
      process p(b: bool) {
        if b { let x = 1; let y = 1; } else { let x = 2.5; }
        print(x * 2, y);
//                   ^ error unknown-variable: on some of the paths
      }`);
  });

  it('wants a bool as a condition, and an opaque type to match itself', () => {
    expect(`
      type Address;
      process f(a: Address) { if a == Address("x") && !(1 < 2.5) { } else if 1 { } }
//                                                                           ^ error type-mismatch: must be a bool
      process p() { f("10.0.0.1"); }
//                    ^^^^^^^^^^ error wrong-argument: needs Address`);
  });

  it('refuses statements that no path reaches, and warns of a loop that nothing can leave', () => {
    expect(`
      process p() { q(); print(1); }
//                       ^^^^^^^^^ error unreachable-statement
      process q() { p(); }
//                  ^^^^ warning endless-loop
      process counts() { let i = 0; rec L { if i < 3 { let i = i + 1; continue L; } } }`);
  });

  it('warns of a nested call or par that skips statements, unless it takes an endpoint that they need', () => {
    expect(`${SINK}
      process log() { }
      process p(b: bool) { if b { log(); } print(1); }
//                                ^^^^^^ warning skipped-statements
      process q(b: bool) { rec L { if b { par { } and { } } } print(1); }
//                                        ^^^ warning skipped-statements
      process r(c: Stream@Sink) { receive c[Source] { item(x) { sink(c); } done { } } print(1); }
//                                                              ^^^^^^^^ warning skipped-statements
      process s(c: Stream@Sink, b: bool) { if b { sink(c); } print(1); sink(c); }
      process t(b: bool) { if b { log(); } else { print(1); } }`);
  });
});

describe('typing across files and while editing', () => {
  it('types against imported protocols and processes', () => {
    assert.deepEqual(
      typed({
        'main.mpst': 'import "lib.mpst"; process p(c: Lookup@Server) { server(c); }',
        'lib.mpst': LOOKUP + LOOKUP_PLAYERS,
      }),
      [],
    );
  });

  it('refuses a call that leads to an ill-typed process of another file', () => {
    expectMarkers({
      'main.mpst': `import "lib.mpst";
        process p(c: Lookup@Server) { outer(c); }
//                                    ^^^^^ error broken-import: inner, which it calls`,
      'lib.mpst': `${LOOKUP} process outer(c: Lookup@Server) { inner(c); } process inner(c: Lookup@Server) { }`,
    });
  });

  it('stays quiet about endpoints whose protocol has errors', () => {
    assert.deepEqual(codes('protocol P(role A) { } process p(c: P@A) { new s: P; send c[B] m(s[A]); p(s[B]); }'), [
      'missing-local',
    ]);
  });

  it('survives every way of cutting a process short', () => {
    const process = `process p(c: Lookup@Client, n: int) { new s: Stream; let x = -(n + 1) * 2; rec L { if x < 1 { continue L; } else if true { end; } else {
      send s[Source][Sink] item(x); } } receive c[Server] { answer(a) { print(a); } crash { par { p(c, 1); } and { receive c[B] m(y); } } } }`;
    const words = process.split(/(?=\W)|(?<=\W)/).filter((word) => word.trim());
    for (let cut = 1; cut < words.length; cut++) {
      for (const kept of [words.slice(0, cut), words.toSpliced(cut, 1)])
        assert.ok(codes(withProtocols('') + kept.join(' ')).length > 0);
    }
  });
});

describe('typing literals', () => {
  it('takes every int of 64 bits, and refuses a number that no run could hold', () => {
    expectMarkers(`process p() {
        print(9223372036854775807, -9223372036854775808);
        print(9223372036854775808);
//            ^^^^^^^^^^^^^^^^^^^ error limit: 64 bits
        print(-9223372036854775809);
//            ^^^^^^^^^^^^^^^^^^^^ error limit: 64 bits
        print(${'9'.repeat(400)}.0);
//            ^... error limit: too large for a real
      }`);
  });
});

describe('typing long processes', () => {
  const repeat = (count: number, line: (index: number) => string) =>
    Array.from({ length: count }, (_, index) => line(index)).join('\n');

  it('takes 10,000 statements in a row', () => {
    expect(
      `process p(c: Stream@Source) { ${repeat(5000, (i) => `let x${i} = ${i}; send c[Sink] item(x${i});`)} send c[Sink] done; }`,
    );
  });

  it('takes 200 choices in a row, whatever they bind', () => {
    const choice = (i: number) =>
      `receive c[Source] { item(x${i}) { if x${i} > 0 { let y${i} = 1; } else { let y${i} = "a"; } } done { end; } }`;
    expect(`process p(c: Stream@Sink) { rec L { ${repeat(200, choice)} continue L; } }`);
  });

  it('takes loops nested 60 deep', () => {
    expect(`process p(c: Stream@Source) { ${repeat(60, (i) => `rec L${i} { send c[Sink] item(1); let x${i} = 1;`)}
      ${repeat(60, (i) => `if true { continue L${59 - i}; } }`)} send c[Sink] done; }`);
  });

  it('refuses a process whose endpoints can stand in too many combinations', () => {
    const text = withProtocols(`process p(${repeat(24, (i) => `c${i}: Stream@Source,`)} b: bool) {
      ${repeat(24, (i) => `if b { send c${i}[Sink] done; }`)} }`);
    assert.deepEqual(codes(text), ['limit']);
  });
});
