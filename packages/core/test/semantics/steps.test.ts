import assert from 'node:assert/strict';
import type { Protocol } from '../../src/model/protocol.js';
import { describeStep, moversOf, StepRules, STOP, type Step } from '../../src/semantics/steps.js';
import { end, protocolOf, receive, send } from '../support/build.js';

const crash = (role: string): Step => ({ kind: 'crash', role });
const message: Step = { kind: 'message', from: 'P', to: 'Q', label: 'm' };

/** The possible steps, in words, and the kinds of fault, after a run. */
function outlook(protocol: Protocol, ...run: Step[]) {
  const rules = new StepRules(protocol);
  const state = rules.replay(run)?.at(-1);
  assert.ok(state);
  return {
    steps: rules.transitions(state).map(({ step }) => describeStep(step)),
    faults: rules.faults(state).map((fault) => fault.kind),
    waiting: rules.waitingRoles(state),
  };
}

describe('the step rules', () => {
  const pair = { P: send('Q', { m: end }), Q: receive('P', { m: end, crash: end }) };
  const reliably = (locals: Parameters<typeof protocolOf>[0]) => protocolOf(locals, { reliable: 'all' });

  it('deliver a message, or crash an unreliable role', () => {
    assert.deepEqual(outlook(protocolOf(pair, { reliable: ['Q'] })).steps, ['P → Q: m', 'P crashes']);
  });

  it('let no role crash once it has ended', () => {
    assert.deepEqual(outlook(protocolOf(pair), message), { steps: [], faults: [], waiting: [] });
  });

  it('lose a message to a stopped role', () => {
    assert.deepEqual(outlook(protocolOf(pair), crash('Q')).steps, ['P → Q: m (lost)', 'P crashes']);
  });

  it('detect a crash by the crash branch', () => {
    assert.deepEqual(outlook(protocolOf(pair), crash('P')).steps, ['Q detects that P crashed', 'Q crashes']);
  });

  it('crash no more roles than the budget allows', () => {
    assert.deepEqual(outlook(protocolOf(pair, { maxCrashes: 1 }), crash('P')).steps, ['Q detects that P crashed']);
  });

  it('never take a message to a role that has ended, or does not exist', () => {
    for (const locals of [{ P: pair.P, Q: end }, { P: pair.P }]) {
      assert.deepEqual(outlook(reliably(locals)), { steps: [], faults: [], waiting: ['P'] });
    }
  });

  it('fault a receive from a stopped role that has no crash branch', () => {
    const protocol = protocolOf({ ...pair, Q: receive('P', { m: end }) }, { reliable: ['Q'] });
    assert.deepEqual(outlook(protocol, crash('P')), { steps: [], faults: ['missing-crash-branch'], waiting: ['Q'] });
  });

  it('fault each label that cannot be delivered, and deliver the others', () => {
    const { steps, faults } = outlook(
      reliably({
        P: send('Q', { m: [['int'], end], n: [['real'], end], o: end }),
        Q: receive('P', { m: [['real'], end], n: [['int'], end] }),
      }),
    );
    assert.deepEqual([steps, faults], [['P → Q: m'], ['payload-mismatch', 'unexpected-label']]);
  });

  it('fault a send to a watcher, which is not waiting', () => {
    const protocol = reliably({ ...pair, Q: receive('P', { crash: end }) });
    assert.deepEqual(outlook(protocol), { steps: [], faults: ['unexpected-label'], waiting: ['P'] });
  });

  it('replay a run, and nothing that is not one', () => {
    const rules = new StepRules(protocolOf(pair));
    assert.deepEqual(rules.replay([crash('P')]), [rules.initial, [STOP, rules.initial[1]]]);
    assert.equal(rules.replay([crash('P'), message]), undefined);
    assert.equal(rules.replay([{ ...message, kind: 'lost' } as Step]), undefined);
  });

  it('move both roles of a message, and only the sender of a lost one', () => {
    assert.deepEqual([moversOf(message), moversOf({ ...message, kind: 'lost' } as Step)], [['P', 'Q'], ['P']]);
  });
});
