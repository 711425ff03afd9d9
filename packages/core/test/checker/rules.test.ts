import assert from 'node:assert/strict';
import { check } from '../../src/checker/index.js';
import { STANDARD_PROPERTIES } from '../../src/model/properties.js';
import { withAssumptions } from '../../src/model/protocol.js';
import type { Rule, RuleCase, RuleEvent } from '../../src/model/rules.js';
import { describeStep } from '../../src/semantics/steps.js';
import { end, protocolOf, rec, receive, send } from '../support/build.js';
import { model } from '../support/families.js';
import { assertShows } from './agreement.js';

const got = (label: string, where = {}): RuleEvent => [{ kind: 'received', label, ...where }];

const retrying = {
  P: rec('X', send('Q', { retry: 'X', done: end })),
  Q: rec('X', receive('P', { retry: 'X', done: end })),
};

function outcomeOf(...cases: RuleCase[]) {
  const protocol = protocolOf(retrying, { reliable: 'all', rules: [{ name: 'R', cases }] });
  return check(protocol, { properties: [], rules: true }).rules?.R;
}

function rulesOfCommit(size: number): Rule[] {
  const voters = Array.from({ length: size }, (_, index) => [`Voter[${index + 1}]`]);
  const decided = (to: string[]): RuleEvent => [
    ...got('commit', { to }),
    ...got('abort', { to }),
    { kind: 'crashes', roles: to },
  ];
  const eventually = (...also: RuleEvent) =>
    voters.map((from): RuleCase => ({
      mode: 'eventually',
      after: got('yes', { from }),
      events: [[...decided(from), ...also]],
    }));
  return [
    { name: 'Atomic', cases: [{ mode: 'never', events: [got('commit'), got('abort')] }] },
    {
      name: 'Unanimous',
      cases: voters.map((from) => ({
        mode: 'never',
        events: [[{ kind: 'sent', label: 'commit' }]],
        until: got('yes', { from }),
      })),
    },
    { name: 'CanCommit', cases: [{ mode: 'possibly', events: [got('commit', { to: voters.at(-1) })] }] },
    { name: 'Decided', cases: eventually() },
    { name: 'DecidedOrOrphaned', cases: eventually({ kind: 'crashes', roles: ['Coordinator'] }) },
  ];
}

describe('checking rules', () => {
  it('does not count on a label that a role may never choose', () => {
    const { counterexample } = outcomeOf({ mode: 'eventually', events: [got('done')] }) ?? {};
    assert.deepEqual([counterexample?.steps.map(describeStep), counterexample?.loopStart], [['P → Q: retry'], 0]);
  });

  it('shows the case with the most direct counterexample', () => {
    const outcome = outcomeOf(
      { mode: 'never', after: got('retry'), events: [got('done')] },
      { mode: 'never', events: [got('done')] },
    );
    assert.deepEqual([outcome?.verdict, outcome?.case, outcome?.counterexample?.steps.length], ['fails', 1, 1]);
  });

  it('notes an `after` that never happens', () => {
    const outcome = outcomeOf(
      { mode: 'never', after: got('done'), events: [got('retry')] },
      { mode: 'never', after: got('crash'), events: [got('done')] },
    );
    assert.deepEqual(outcome, { verdict: 'holds', unreached: [1] });
  });

  it('holds a rule with no case', () => {
    assert.deepEqual(outcomeOf(), { verdict: 'holds', unreached: [] });
  });

  for (const queues of [0, 2]) {
    it(`decides those of a commit that the full search could not, with queues ${queues}`, () => {
      // Over queues, a rule about what all the voters receive has them all as roots, and gains little.
      const rules = rulesOfCommit(12).filter(({ name }) => queues === 0 || name !== 'Atomic');
      const protocol = { ...withAssumptions(model('commit', 12), { queues }), rules };
      const result = check(protocol, { properties: [], rules: true, maxStates: 1_000_000 });
      assert.deepEqual(
        rules.filter(({ name }) => result.rules?.[name].verdict !== 'holds').map(({ name }) => name),
        // Over queues a voter can crash before its `yes` is read.
        queues === 0 ? ['Decided'] : ['Decided', 'DecidedOrOrphaned'],
      );
      const { case: index = 0, counterexample } = result.rules?.Decided ?? {};
      assert.ok(counterexample);
      assertShows(protocol, rules[rules.length - 2].cases[index], counterexample);
    });
  }

  it('takes nothing from the properties, even at a limit', () => {
    const protocol = { ...model('commit', 6), rules: rulesOfCommit(6) };
    const alone = check(protocol, { properties: STANDARD_PROPERTIES, reduction: false });
    const both = check(protocol, {
      properties: STANDARD_PROPERTIES,
      reduction: false,
      rules: true,
      maxStates: alone.states,
    });
    assert.deepEqual(
      [both.properties, both.limit, both.rules?.Atomic.verdict],
      [alone.properties, 'states', 'unknown'],
    );
    assert.equal(alone.rules, undefined);
  });
});
