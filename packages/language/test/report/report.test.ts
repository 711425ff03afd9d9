import assert from 'node:assert/strict';
import { check, PROPERTIES, toMpst } from '@crashstop/core';
import fc from 'fast-check';
import { protocols, SEED } from '../../../core/test/support/generators.js';
import { analyse, deadBranches, explainProperty, LIMITS, modelsToCheck, report } from '../../src/index.js';
import { expectMarkers, load, saved, typed } from '../support/files.js';

const queues = fc.constantFrom({}, {}, { queues: 1 }, { queues: 2 }, { queues: 1, volatile: true });

describe('the report', () => {
  it('warns of crash branches that are missing or needless, as you type', () => {
    expectMarkers(`protocol P(reliable role A, role B) {
      local A { m() from B; n() to B; }
      //        ^^^^^^^^^^^ warning missing-crash-branch: A waits for B here, but B may crash
      local B { m() to A; choice at A { n() from A; } or { crash from A; } }
      //                                                   ^^^^^^^^^^^^^ warning needless-crash-branch
    }`);
  });

  it('reports a missing crash branch once, with all that it breaks', () => {
    const [{ failure }] = expectMarkers(
      `protocol P(reliable role A, role B, reliable role C) {
      local A { m() from B; n() to C; }
      //        ^^^^^^^^^^^ error missing-crash-branch
      local B { m() to A; }
      local C { n() from A; }
    }`,
      'saved',
    );
    assert.deepEqual(failure?.properties, ['safe', 'deadlock-free', 'live']);
    assert.deepEqual(
      failure.explanation.steps.map(({ text, location }) => [text, location.range.start.line]),
      [['B crashes', 3]],
    );
  });

  it('reports every unsafe place', () => {
    expectMarkers(
      `protocol P(reliable role A, role B, reliable role C, reliable role D) {
      local A { m() from B; m() from B; }
      //        ^^^^^^^^^^^ error missing-crash-branch
      //                    ^^^^^^^^^^^ error missing-crash-branch
      local B { m() to A; m() to A; }
      local C { choice at C { x(real) to D; } or { y() to D; } }
      //                      ^^^^^^^^^^^^^ error payload-mismatch: with (real), but D expects it with (int)
      //                                           ^^^^^^^^^ error unexpected-label: D expects \`x\`
      local D { x(int) from C; }
    }`,
      'saved',
    );
  });

  it('blames the end of a chain of waiting roles', () => {
    expectMarkers(
      `protocol P(reliable role A, reliable role B, reliable role C) {
      local A { m() from B; }
      local B { ok() from C; m() to A; }
      //        ^^^^^^^^^^^^ error deadlock: B waits for \`ok\` from C, which has already finished
      local C { }
    }`,
      'saved',
    );
  });

  it('describes a cycle of waiting roles', () => {
    expectMarkers(
      `protocol P(reliable role A, reliable role B) {
      local A { m() to B; }
      //        ^^^^^^^^^ error deadlock: A waits to send \`m\` to B and B waits to send \`n\` to A
      local B { n() to A; }
    }`,
      'saved',
    );
  });

  it('makes a failure that is not required information, and is silent on termination', () => {
    expectMarkers(
      `protocol P(reliable role A, reliable role B, reliable role C) ensures deadlock-free {
      local A { rec L { m() to B; continue L; } }
      local B { rec L { m() from A; continue L; } }
      local C { n() from A; }
      //        ^^^^^^^^^^^ information starvation: round a loop for ever
    }`,
      'saved',
    );
  });

  it('offers to drop the property that a starving role breaks', () => {
    const text = `global protocol P(reliable role A, reliable role B, reliable role C) {
      rec L { choice at A { retry() from A to B; continue L; } or { done() from A to B; } } report() from B to C; }`;
    assert.match(saved(text).findings[0].message, /drop `live`: write `ensures deadlock-free`\.$/);
  });

  it('reports one mistake in a family once, and names the members', () => {
    const text = `protocol P(reliable role A, role W[12]) {
      local A { for i in 1..12 { if i != 2 { m() from W[i]; } else { try { m() from W[i]; } on crash from W { } } } }
      local W { m() to A; } }`;
    const message =
      'A waits for W[1] here, but W[1] may crash. Add a crash branch, or mark W reliable. This arises for W[1] and W[3] to W[12].';
    for (const findings of [typed(text), saved(text).findings])
      assert.deepEqual(
        findings.map((each) => each.message),
        [message],
      );
  });

  it('warns of a handler for a reliable role, and of a receive in a handler', () => {
    expectMarkers(`protocol P(reliable role A, role B, reliable role C) {
      local A { try { m() from C; } on crash from C { m() from B; } }
      //                            ^^^^^^^^^^^^^^^ warning needless-crash-branch: this handler can never run
      //                                              ^^^^^^^^^^^ warning missing-crash-branch
      local B { m() to A; }
      local C { m() to A; }
    }`);
  });

  it('lands on the global statement, inside the protocol that is called', () => {
    expectMarkers(
      `global protocol P(reliable role A, role B) { do Ask(A, B); }
      aux global protocol Ask(role X, role Y) { ask from X to Y; answer from Y to X; }
      //                                                         ^^^^^^^^^^^^^^^^^^^ error missing-crash-branch: A waits for B`,
      'saved',
    );
  });

  it('shows a fault in an imported protocol on the one that calls it', () => {
    const main = `import "./ask.mpst";
      global protocol P(reliable role A, role B) { do Ask(A, B); }
      //              ^ error missing-crash-branch`;
    expectMarkers(
      { 'main.mpst': main, 'ask.mpst': 'aux global protocol Ask(role X, role Y) { answer from Y to X; }' },
      'saved',
    );
  });

  it('refuses new on an unsafe protocol, an imported one too', () => {
    const main = `import "./p.mpst";
      process main() { new s: P; par { receive s[A][B] m; } and { send s[B][A] m; } }
      //                      ^ error unsafe-protocol`;
    expectMarkers({ 'main.mpst': main, 'p.mpst': 'global protocol P(role A, role B) { m from B to A; }' }, 'saved');
  });

  it('refuses a call that starts an unsafe protocol, however many files away', () => {
    const files = (reliable: string) => ({
      'lib.mpst': 'import "p.mpst"; process outer() { inner(); }',
      'p.mpst': `global protocol P(role A, ${reliable} role B) { m from B to A; }
        process inner() { new s: P; par { receive s[A][B] m; } and { send s[B][A] m; } }`,
    });
    const main = `import "lib.mpst";
      process main() { outer(); }
      //               ^^^^^ error unsafe-protocol: This call starts a session, which needs a safe protocol, and P is not`;
    expectMarkers({ 'main.mpst': main, ...files('') }, 'saved');
    assert.deepEqual(saved({ 'main.mpst': main, ...files('reliable') }).findings, []);
  });

  it('drops the warning when a budget makes the branch needless', () => {
    const text =
      'global protocol P(reliable role A, role B, role C) tolerates 1 crash { choice at B { m from B to A; stop from A to C; } or { crash from B to A; go from A to C; m from C to A; } }';
    assert.deepEqual(
      typed(text).map(({ code }) => code),
      ['missing-crash-branch'],
    );
    assert.deepEqual(saved(text).findings, []);
  });

  it('says so when a limit leaves a requirement undecided', () => {
    const analysis = analyse(
      load('global protocol P(reliable role A, reliable role B) { a from A to B; b from B to A; c from A to B; }'),
    );
    const findings = report(
      analysis,
      modelsToCheck(analysis).map((model) => ({
        model,
        result: check(model.protocol, { properties: model.checked, maxStates: 1 }),
      })),
    );
    assert.deepEqual(
      findings.map(({ severity, code }) => [severity, code]),
      [['warning', 'undecided']],
    );
  });

  it('finds the branches that no run takes', () => {
    const file = load(
      'protocol P(reliable role A, reliable role B) { local A { m() to B; } local B { choice at A { m() from A; } or { n() from A; k() to A; } } }',
    );
    const analysis = analyse(file);
    const outcomes = modelsToCheck(analysis).map((model) => ({
      model,
      result: check(model.protocol, { properties: model.checked, coverage: true }),
    }));
    assert.deepEqual(
      deadBranches(analysis, outcomes).map(({ location }) => file.textDocument.getText(location.range)),
      ['{ n() from A; k() to A; }'],
    );
  });

  it('caps the number of diagnostics, errors first', () => {
    const findings = typed(
      `global protocol P(role A, role B) {\n${'m from A to B;\n'.repeat(LIMITS.diagnosticsPerFile + 50)}} type T; type T;`,
    );
    assert.equal(findings.length, LIMITS.diagnosticsPerFile + 1);
    assert.deepEqual(
      findings.slice(-2).map(({ code }) => code),
      ['duplicate-name', 'limit'],
    );
  });

  it('explains every failure of generated protocols, and has an error exactly when a requirement fails', () => {
    fc.assert(
      fc.property(
        protocols({ choices: true }),
        fc.subarray([...PROPERTIES], { minLength: 1 }),
        queues,
        (protocol, properties, queues) => {
          const {
            outcomes: [{ model, result }],
            findings,
          } = saved(toMpst(protocol, { name: 'P' }), { properties, ...queues });
          const failing = properties.filter((property) => result.properties[property]?.verdict === 'fails');
          for (const property of failing)
            assert.doesNotMatch(explainProperty(model, result, property)?.message ?? 'undefined', /undefined| {2}/);
          const reported = findings
            .filter(({ severity }) => severity === 'error')
            .flatMap(({ failure }) => failure?.properties);
          assert.deepEqual(new Set(reported), new Set(failing));
        },
      ),
      { seed: SEED, numRuns: 300 },
    );
  });
});
