import assert from 'node:assert/strict';
import type { Queues } from '../../src/model/protocol.js';
import { describeStep, fatesOfSends, StepRules, type Step } from '../../src/semantics/steps.js';
import { choose, end, protocolOf, receive, send } from '../support/build.js';

const step = (kind: 'send' | 'receive' | 'drop', label: string): Step => ({ kind, from: 'P', to: 'Q', label });
const crash = (role: string): Step => ({ kind: 'crash', role });

const locals = {
  P: send('Q', { a: send('Q', { b: end }) }),
  Q: receive('P', { a: receive('P', { c: end }), crash: end }),
};

function outlook(queues: Partial<Queues>, ...run: Step[]) {
  const rules = new StepRules(protocolOf(locals, { queues: { capacity: 2, volatile: false, ...queues } }));
  const state = rules.replay(run)?.at(-1);
  assert.ok(state);
  return {
    steps: rules.transitions(state).map(({ step }) => describeStep(step)),
    unread: rules.unread(state).map(({ label }) => label),
    faults: rules.faults(state).map(({ kind }) => kind),
  };
}

describe('the step rules over queues', () => {
  const sent = [step('send', 'a'), step('send', 'b')];

  it('let a sender go on while there is room', () => {
    assert.deepEqual(outlook({}, sent[0]).steps, ['P sends b to Q', 'Q receives a from P', 'P crashes', 'Q crashes']);
    assert.deepEqual(outlook({ capacity: 1 }, sent[0]).steps, ['Q receives a from P', 'P crashes', 'Q crashes']);
  });

  it('detect a crash only after what was sent before it', () => {
    assert.deepEqual(outlook({}, sent[0], crash('P')).steps, ['Q receives a from P', 'Q crashes']);
    assert.deepEqual(outlook({}, crash('P')).steps, ['Q detects that P crashed', 'Q crashes']);
  });

  it('empty the queues to a role that crashes', () => {
    assert.deepEqual(outlook({}, sent[0], crash('Q')), {
      steps: ['P → Q: b (lost)', 'P crashes'],
      unread: [],
      faults: [],
    });
  });

  it('find fault with the head of the queue alone', () => {
    assert.deepEqual(outlook({}, ...sent).faults, []);
    assert.deepEqual(outlook({}, ...sent, step('receive', 'a')).faults, ['unexpected-label']);
    assert.deepEqual(outlook({}, sent[0], crash('P'), step('receive', 'a')).faults, ['missing-crash-branch']);
  });

  it('let a finished role crash, and its last message vanish, only if they are volatile', () => {
    assert.ok(!outlook({}, ...sent).steps.includes('P crashes'));
    assert.deepEqual(outlook({ volatile: true }, ...sent, crash('P')).steps, [
      'Q receives a from P',
      'Q crashes',
      "b was still in P's buffer when it crashed, and never reaches Q",
    ]);
    assert.deepEqual(outlook({ volatile: true }, ...sent, crash('P'), step('drop', 'b')).unread, ['a']);
  });

  it('tell what became of each send', () => {
    const run = [...sent, step('send', 'c'), step('receive', 'a'), crash('P'), step('drop', 'c')];
    assert.deepEqual(
      [...fatesOfSends(run)],
      [
        [0, 3],
        [1, null],
        [2, 5],
      ],
    );
    assert.equal(fatesOfSends([...run, crash('Q')]).get(1), 6);
  });
});

describe('the step rules at a choice of receiver', () => {
  it('pick the peer first, whoever is ready', () => {
    const protocol = protocolOf({ P: choose({ Q: { m: end }, R: { m: end } }), Q: receive('P', { m: end }), R: end });
    const rules = new StepRules(protocol);
    const [toQ, toR] = rules.moves(rules.initial);
    assert.deepEqual(
      [toQ.step, toR.step],
      ['Q', 'R'].map((to) => ({ kind: 'choose', role: 'P', to })),
    );
    assert.deepEqual(
      [toQ, toR].map(({ target }) => rules.moves(target).length),
      [1, 0],
    );
  });
});
