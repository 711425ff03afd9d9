import assert from 'node:assert/strict';
import { checkOnSchedule } from '../../src/checker/check.js';
import { SCHEDULE } from '../../src/checker/schedule.js';
import { PROPERTIES, STANDARD_PROPERTIES, type Property } from '../../src/model/properties.js';
import type { Protocol } from '../../src/model/protocol.js';
import type { ActionNode } from '../../src/model/types.js';
import { end, protocolOf, rec, receive, send } from '../support/build.js';
import { model } from '../support/families.js';
import { referenceCheck } from '../support/reference.js';
import { assertRefutes } from './agreement.js';
import { FOCUS_FIRST, TRIALS } from './differential.js';

/** The properties that fail, each with a real counterexample, where the full search has no chance and the proof gets none. */
function failing(protocol: Protocol, properties: readonly Property[]): Property[] {
  const result = checkOnSchedule(
    protocol,
    { properties, maxStates: 300_000 },
    { ...SCHEDULE, proofWork: 0, fullPace: SCHEDULE.pace },
  );
  assert.equal(result.limit, null);
  return properties.filter((property) => {
    const outcome = result.properties[property];
    if (outcome?.verdict === 'fails') assertRefutes(protocol, property, outcome.counterexample);
    return outcome?.verdict !== 'holds';
  });
}

function assertExact(protocol: Protocol): void {
  const reference = referenceCheck(protocol);
  for (const trial of Object.values(TRIALS)) {
    for (const properties of [PROPERTIES, ...PROPERTIES.map((property) => [property])])
      trial(protocol, reference, properties);
  }
}

describe('the reductions', () => {
  const expected: Record<string, Property[]> = {
    ring: ['terminating', 'never-terminating'],
    commit: ['never-terminating'],
    mapreduce: ['terminating', 'never-terminating'],
    pairs: ['terminating', 'never-terminating', 'strongly-live'],
    pipeline: ['terminating', 'strongly-live'],
  };

  for (const family of ['ring', 'commit', 'mapreduce', 'pairs', 'pipeline'] as const) {
    const size = family === 'pipeline' ? 12 : 40;
    it(`decide everything about ${family} at size ${size}`, () => {
      assert.deepEqual(failing(model(family, size), PROPERTIES), expected[family]);
    });

    it(`are exact on a small ${family}, with and without a budget`, () => {
      for (const maxCrashes of [null, 1]) assertExact({ ...model(family, family === 'pairs' ? 2 : 3), maxCrashes });
    });
  }

  it('work under a budget', () => {
    assert.deepEqual(failing({ ...model('commit', 40), maxCrashes: 20 }, STANDARD_PROPERTIES), expected.commit);
  });

  it('find every unsafe place of a large protocol', () => {
    const protocol = model('mapreduce', 40);
    const nodes = protocol.nodes.map((node) =>
      node.kind === 'receive' ? { ...node, branches: node.branches.filter(({ label }) => label !== 'crash') } : node,
    );
    const { unsafePlaces, limit } = checkOnSchedule({ ...protocol, nodes }, { properties: ['safe'] }, SCHEDULE);
    assert.equal(limit, null);
    assert.equal(new Set(unsafePlaces.map(({ fault }) => fault.peer)).size, 40);
  });

  it('show a fair loop through dozens of independent pairs', () => {
    const protocol = model('pairs', 30);
    const next = protocol.nodes.findIndex(({ kind }) => kind === 'end');
    const waiter: ActionNode = {
      kind: 'receive',
      peer: 'Client[30]',
      branches: ['m', 'crash'].map((label) => ({ label, payloads: [], next })),
    };
    const roles = [...protocol.roles, { name: 'Waiter', reliable: true, start: protocol.nodes.length }];
    assert.deepEqual(failing({ ...protocol, nodes: [...protocol.nodes, waiter], roles }, ['safe', 'live']), ['live']);
  });

  it('need no state of the full search but the first', () => {
    const { states, limit } = checkOnSchedule(model('commit', 12), { properties: PROPERTIES }, FOCUS_FIRST);
    assert.ok(limit === null && states < 10_000, `${states} states`);
  });

  it('do not believe in a loop that needs a role to crash twice', () => {
    // Once P has detected the crash, the initial state covers the one that P is in.
    const protocol = protocolOf(
      {
        P: rec('X', receive('Q', { m: receive('Q', { m: end, crash: 'X' }), crash: end })),
        Q: send('P', { m: send('P', { m: end }) }),
      },
      { reliable: ['P'] },
    );
    assert.ok(referenceCheck(protocol).holds.terminating);
    assertExact(protocol);
  });

  it('find a loop that a cover cuts', () => {
    const retrying = {
      P: rec('X', send('Q', { ask: receive('Q', { answer: end, crash: 'X' }) })),
      Q: receive('P', { ask: send('P', { answer: end }) }),
    };
    const protocol = protocolOf(retrying, { reliable: ['P'] });
    assert.ok(!referenceCheck(protocol).holds.terminating);
    assertExact(protocol);
  });

  it('do not pass over watchers for a loop', () => {
    const locals = {
      A: rec('X', send('B', { m: 'X' })),
      B: rec('X', receive('A', { m: 'X' })),
      V: receive('A', { crash: end }),
      W: receive('V', { crash: receive('V', { m: end }) }),
    };
    const protocol = protocolOf(locals, { reliable: ['A', 'B', 'W'] });
    assert.ok(!referenceCheck(protocol).holds.safe);
    assertExact(protocol);
  });

  it('stay out of volatile queues, where a role can crash after its last step', () => {
    const failover = {
      Client: receive('Server', { answer: end, crash: receive('Backup', { answer: end }) }),
      Server: send('Client', { answer: end }),
      Backup: receive('Server', { crash: send('Client', { answer: end }) }),
    };
    for (const volatile of [false, true]) {
      const protocol = protocolOf(failover, { reliable: ['Client', 'Backup'], queues: { capacity: 1, volatile } });
      assert.equal(referenceCheck(protocol).holds.live, !volatile);
      assertExact(protocol);
    }
  });

  it('prove independent pairs strongly live', () => {
    const locals = Array.from({ length: 30 }, (_, index) => [
      [`A${index}`, rec('X', send(`B${index}`, { more: 'X', done: end }))],
      [`B${index}`, rec('X', receive(`A${index}`, { more: 'X', done: end, crash: end }))],
    ]);
    assert.deepEqual(failing(protocolOf(Object.fromEntries(locals.flat())), ['strongly-live']), []);
  });
});
