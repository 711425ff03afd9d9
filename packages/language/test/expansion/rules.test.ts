import assert from 'node:assert/strict';
import { analyse } from '../../src/index.js';
import { expectMarkers, load, messagesOf, typed } from '../support/files.js';

const shop = (rules: string, clauses = '') => `const N = 2;
global protocol P(reliable role A, reliable role W[N]) ${clauses} {
${rules}
  ask from A to W; sent from W[1] to A; until from W[2] to A; 1() from A to W[1]; () from A to W[2];
}`;
const protocolOf = (text: string) => analyse(load(text)).protocols[0].protocol;

describe('rules and clauses', () => {
  it('gives a rule a case for each value, and a bare family as any member', () => {
    const rules = 'rule R for i in 1..N: after sent ask to W[i] never (ask() or W crashes) and 1 from A until ();';
    const [{ name, cases }] = protocolOf(shop(rules)).rules ?? [];
    assert.deepEqual([name, cases.length], ['R', 2]);
    assert.deepEqual(cases[1], {
      mode: 'never',
      after: [{ kind: 'sent', label: 'ask', to: ['W[2]'] }],
      events: [
        [
          { kind: 'received', label: 'ask' },
          { kind: 'crashes', roles: ['W[1]', 'W[2]'] },
        ],
        [{ kind: 'received', label: '1', from: ['A'] }],
      ],
      until: [{ kind: 'received', label: '' }],
    });
  });

  it('reads the words of rules as labels where an event starts', () => {
    const [{ cases }] = protocolOf(shop('rule never: never sent to A and sent sent until until;')).rules ?? [];
    assert.deepEqual(cases[0].events, [
      [{ kind: 'received', label: 'sent', to: ['A'] }],
      [{ kind: 'sent', label: 'sent' }],
    ]);
    assert.deepEqual(cases[0].until, [{ kind: 'received', label: 'until' }]);
  });

  it('refuses a rule that could only hold by mistake', () => {
    expectMarkers(
      shop(`
      rule One: never asc;
      //              ^^^ error unknown-name: Did you mean \`ask\`?
      rule Two: never ask from W[1];
      //              ^^^^^^^^^^^^^ warning rule-never-armed: has no \`ask\` from W[1]`),
    );
    expectMarkers(
      shop(`
      rule One: never ask to Z;
      //                     ^ error unknown-name: no role Z
      rule One: never ask or 1 and ask;
      //   ^^^ error duplicate-name
      //              ^^^^^^^^ error syntax: needs parentheses
      rule Three: eventually ask until 1;
      //                               ^ error syntax: no \`until\`
      rule Four: never sent crash;
      //               ^^^^^^^^^^ error sent-crash`),
    );
    assert.match(
      messagesOf('aux protocol Q(role A, role B) { rule R: never m; m from A to B; }').join(),
      /misplaced-statement/,
    );
  });

  it('keeps the error of an unfinished rule on its own line', () => {
    const text = 'protocol P(role A) {\n  rule R: possibly\n  local A { }\n}';
    assert.deepEqual(
      typed(text).map(({ location }) => location.range.start.line),
      [1],
    );
  });

  it('takes the clauses in any order', () => {
    const { queues, maxCrashes } = protocolOf(
      shop('', 'queues N + 1 volatile ensures live tolerates (N - 1) / 1 crash'),
    );
    assert.deepEqual([queues, maxCrashes], [{ capacity: 3, volatile: true }, 1]);
    assert.deepEqual(protocolOf(shop('', 'ensures live queues unbounded')).queues, {
      capacity: 'unbounded',
      volatile: false,
    });
    assert.deepEqual(protocolOf(shop('', 'queues 0')), protocolOf(shop('')));
  });

  it('refuses queues that make no sense', () => {
    for (const clauses of ['queues -1', 'queues 1000000', 'volatile', 'queues 0 volatile', 'queues 1 queues 2'])
      assert.deepEqual(
        typed(shop('', clauses)).map(({ code }) => code),
        ['bad-queues'],
        clauses,
      );
  });
});
