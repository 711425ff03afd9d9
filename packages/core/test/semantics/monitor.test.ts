import assert from 'node:assert/strict';
import type { RuleCase, RuleEvent } from '../../src/model/rules.js';
import { hasSeenAll, isEvent, watchRun } from '../../src/semantics/monitor.js';
import type { Step } from '../../src/semantics/steps.js';

const got = (label: string): RuleEvent => [{ kind: 'received', label }];

/** After each of the labels: `-` if the rule is not armed, `!` if it has seen all, else `+`. */
function story(rule: RuleCase, labels: string): string {
  const steps = [...labels].map((label): Step => ({ kind: 'message', from: 'P', to: 'Q', label }));
  return watchRun(rule, steps)
    .slice(1)
    .map((watch) => (hasSeenAll(watch) ? '!' : watch.armed ? '+' : '-'))
    .join('');
}

describe("a rule's monitor", () => {
  it('sees events in any order, and forgets them at `until`', () => {
    const rule: RuleCase = { mode: 'never', after: got('s'), events: [got('a'), got('b')], until: got('u') };
    assert.equal(story(rule, 'absbusab'), '--++-++!');
  });

  it('does not count the step that arms it', () => {
    assert.equal(story({ mode: 'never', after: got('a'), events: [got('a')] }, 'aa'), '+!');
  });

  it('stays disarmed if it has no `after`', () => {
    assert.equal(story({ mode: 'never', events: [got('a')], until: got('u') }, 'xua'), '+--');
  });

  it('owes an `eventually` afresh after a step that both pays and arms it', () => {
    assert.equal(story({ mode: 'eventually', after: got('a'), events: [got('b')] }, 'axb'), '++-');
    assert.equal(story({ mode: 'eventually', after: got('a'), events: [got('a')] }, 'aa'), '++');
  });

  it('tells sending from receiving', () => {
    const kinds = ['message', 'lost', 'send', 'receive', 'drop'] as const;
    const fitting = (event: RuleEvent) =>
      kinds.filter((kind) => isEvent(event, { kind, from: 'P', to: 'Q', label: 'm' }));
    assert.deepEqual(fitting(got('m')), ['message', 'receive']);
    assert.deepEqual(fitting([{ kind: 'sent', label: 'm', from: ['P'] }]), ['message', 'lost', 'send']);
    assert.deepEqual(fitting([{ kind: 'sent', label: 'm', to: ['P'] }]), []);
    assert.ok(
      isEvent([{ kind: 'received', label: 'crash', from: ['P'] }], { kind: 'detect', role: 'Q', crashed: 'P' }),
    );
  });
});
