import assert from 'node:assert/strict';
import { analyse } from '../../src/index.js';
import { holding, load, typed } from '../support/files.js';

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
    assert.deepEqual(typed({ 'a.scr': text }), []);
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

  const inBody = (statement: string) => `global protocol P(role A, role B, role C) { ${statement} }`;
  const unsupported: [string, string, RegExp][] = [
    ['connect', inBody('connect A to B;'), /`connect`/],
    ['a message with connect', inBody('hello() connect A to B;'), /`connect`/],
    ['disconnect', inBody('disconnect A and B;'), /`disconnect`/],
    ['explicit', `explicit ${inBody('')}`, /`explicit`/],
    ['par', inBody('par { m from A to B; } and { n from A to C; }'), /`par`/],
    ['interruptible', inBody('interruptible { m from A to B; } with { stop() by B; }'), /`interruptible`/],
    ['generic parameters', 'global protocol P<type T>(role A, role B) { m(T) from A to B; }', /Generic/],
    ['generic arguments', inBody('do Q<m()>(A, B);'), /Generic/],
    ['module imports', `import a.b.C; ${inBody('')}`, /Module imports/],
    ['imports from a module', `from a.b import C; ${inBody('')}`, /Module imports/],
    ['nested protocols', 'nested protocol N(role A; new role B) { m() from A to B; }', /Nested/],
    ['roles given by name', inBody('do Q(A as X, B as Y);'), /`as`/],
    ['a scoped do', inBody('do S: Q(A, B);'), /Scope names/],
    ['calls', inBody('A calls N(A);'), /Nested/],
    ['refined payloads', inBody('m(x: int{x > 0}) from A to B;'), /Refinements/],
    ['loop variables', inBody('rec X [n<A>: int = 0] { m() from A to B; continue X [n + 1]; }'), /Refinements/],
    ['annotations', inBody('m(x: int) from A to B; @"x > 0"'), /refinements/],
    ['local protocols', 'local protocol P at A(role A, role B) { m() to B; }', /local protocol/],
    [
      'a choice with two receivers',
      inBody('choice at A { m from A to B; } or { n from A to C; }'),
      /different receivers/,
    ],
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
