import assert from 'node:assert/strict';
import { analyse } from '../../src/index.js';
import { holding, load, localType, typed } from '../support/files.js';

const reliableIn = (text: string) =>
  analyse(load({ 'a.scr': text }))
    .protocols[0].protocol.roles.filter(({ reliable }) => reliable)
    .map(({ name }) => name);

describe('Scribble files', () => {
  it('reads module lines, declarations, comments, empty labels and undeclared payloads', () => {
    const text = `(*# SomePragma #*)
      module shop.Orders;
      type <java> "java.lang.Long" from "rt.jar" as Money;
      data <go> "string" as Name;
      sig <java> "x.Hello" from "x.jar" as Hello;
      (* outer (* inner *) (*) still a comment *)
      (*) to the end of the line
      protocol Order(role send, role receive) {
        Hello from send to receive;
        (Money, who: Name, Undeclared) from receive to send;
        do shop.Orders.Pay(receive, send);
      }
      aux global protocol Pay(role X, role Y) { print() from X to Y; }`;
    assert.deepEqual(typed({ 'Orders.scr': text }), []);
    assert.deepEqual(
      analyse(load({ 'a.scr': text })).protocols.map(({ name }) => name),
      ['Order'],
    );
    assert.deepEqual(holding({ 'a.scr': text }), ['safe', 'deadlock-free', 'live', 'terminating']);
  });

  it('takes every role as reliable only in a file that never speaks of failure', () => {
    assert.deepEqual(reliableIn('global protocol P(role A, role B) { m from A to B; }'), ['A', 'B']);
    assert.deepEqual(reliableIn('(*# ErrorHandlingCrashBranch: false #*) global protocol P(role A) { }'), ['A']);
    assert.deepEqual(reliableIn('global protocol P(role A, role B) tolerates 1 crash { m from A to B; }'), []);
    assert.deepEqual(reliableIn('global protocol P(safe role A, role B) { m from A to B; }'), ['A']);
    assert.deepEqual(reliableIn('global protocol P(role A, role B) { crash from A to B; }'), []);
    assert.deepEqual(
      reliableIn('(*# ErrorHandlingCrashBranch #*) global protocol P(role A, role B) { m from A to B; }'),
      [],
    );
  });

  it('reads older dialects: a role under a second name, and `(())`', () => {
    const text = 'global protocol P(role Guest as G, role Door as D) { m(()) from G to D; n() from Door to G; }';
    assert.equal(localType({ 'a.scr': text }, 'Guest'), 'm() to Door; n() from Door;');
  });

  const inBody = (statement: string) => `global protocol P(role A, role B, role C) { ${statement} }`;
  const unsupported: [string, string, RegExp][] = [
    ['connect', inBody('connect A to B;'), /`connect`/],
    ['a message with connect', inBody('hello() connect A to B;'), /`connect`/],
    ['disconnect', inBody('disconnect A and B;'), /`disconnect`/],
    ['explicit', `explicit ${inBody('')}`, /`explicit`/],
    ['par', inBody('par { m from A to B; } and { n from A to C; }'), /`par`/],
    ['interruptible', inBody('interruptible { m from A to B; } with { stop() by B; }'), /`interruptible`/],
    ['imports from a module', `from a.b import C; ${inBody('')}`, /import a\.b\.Module;/],
    ['nested protocols', 'nested protocol N(role A; new role B) { m() from A to B; }', /Nested/],
    ['a scoped do', inBody('do S: Q(A, B);'), /Scope names/],
    ['calls', inBody('A calls N(A);'), /Nested/],
    ['local protocols', 'local protocol P at A(role A, role B) { m() to B; }', /local protocol/],
    ['arrows', inBody('\nA -> B: m(int);\nB -> A: n;\n'), /`label\(int\) from A to B;`/],
    ['arrows of one character', inBody('A → B: m(int);'), /Arrow notation/],
    ['timed protocols', `timed ${inBody('\nm() from A to B within [0;2] using a and resetting ();')}`, /Timed/],
    ['role ranges', inBody('foreach B[i:1,K] {\nm() from A[1,1] to B[i,i]; }'), /`role Worker\[N\]`/],
    ['transient roles', 'global protocol P(role A, transient role B) { m() from A to B; }', /`transient role`/],
    ['an array payload', inBody('m(string[]) from A to B;'), /`type Items;`/],
    ['a generic payload', inBody('m(xs: List<int>) from A to B;'), /`type Items;`/],
    ['a record payload', inBody('m({ id: int, name: string }) from A to B;'), /list the fields/],
    ['a named record payload', inBody('m(order: { id: int }) from A to B;'), /list the fields/],
    ['a receive from any role', inBody('m() from * to B;'), /whichever of several/],
    ['a receive from either role', inBody('m() from A or C to B;'), /whichever of several/],
    ['a receive from either role, with a bar', inBody('m() from A | C to B;'), /whichever of several/],
  ];
  for (const [name, text, words] of unsupported) {
    it(`refuses ${name} by name`, () => {
      const findings = typed({ 'a.scr': text });
      assert.deepEqual(
        findings.map(({ code }) => code),
        ['unsupported'],
      );
      assert.match(findings[0].message, words);
    });
  }
});
