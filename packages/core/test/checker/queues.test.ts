import assert from 'node:assert/strict';
import { check, describeBasis } from '../../src/checker/index.js';
import { STANDARD_PROPERTIES, type Property } from '../../src/model/properties.js';
import { withAssumptions, type Protocol } from '../../src/model/protocol.js';
import { end, protocolOf, rec, receive, send, type Local } from '../support/build.js';
import { model } from '../support/families.js';
import { assertRefutes } from './agreement.js';

const unbounded = (locals: Record<string, Local>) =>
  protocolOf(locals, { reliable: 'all', queues: { capacity: 'unbounded', volatile: false } });

function inWords(protocol: Protocol, property: Property) {
  const { properties, limit } = check(protocol, { properties: [property] });
  const outcome = properties[property];
  return [outcome && (describeBasis(outcome) ?? outcome.verdict), limit];
}

describe('checking queues', () => {
  for (const [family, failing] of [
    ['commit', 'never-terminating'],
    ['pipeline', 'terminating'],
  ] as const) {
    it(`decides ${family} at size 12 from the rendezvous`, () => {
      const protocol = withAssumptions(model(family, 12), { queues: 2 });
      const { properties } = check(protocol, { properties: STANDARD_PROPERTIES, maxStates: 300_000 });
      assert.deepEqual(
        STANDARD_PROPERTIES.filter((property) => properties[property]?.verdict !== 'holds'),
        [failing],
      );
      const outcome = properties[failing];
      assert.ok(outcome?.verdict === 'fails');
      assertRefutes(protocol, failing, outcome.counterexample);
    });
  }

  it('names a message that is never read', () => {
    const { properties } = check(unbounded({ P: send('Q', { m: end }), Q: end }), { properties: ['deadlock-free'] });
    const outcome = properties['deadlock-free'];
    assert.ok(outcome?.verdict === 'fails');
    assert.deepEqual([outcome.counterexample.roles, outcome.counterexample.unread], [['Q'], [{ from: 'P', to: 'Q' }]]);
  });

  it('says that unbounded queues stay short', () => {
    const crossing = (peer: string) =>
      send(peer, { a: send(peer, { b: receive(peer, { a: receive(peer, { b: end }) }) }) });
    assert.deepEqual(inWords(unbounded({ P: crossing('Q'), Q: crossing('P') }), 'live'), [
      'holds for every capacity from 2 up, as no queue passes 2',
      null,
    ]);
  });

  it('settles a stream by a smaller capacity', () => {
    const stream = unbounded({ P: rec('X', send('Q', { m: 'X' })), Q: rec('X', receive('P', { m: 'X' })) });
    assert.deepEqual(inWords(stream, 'live'), [
      'holds for every capacity, as it is safe and live with `queues 0`',
      null,
    ]);
  });

  it('does not call a sender stuck that only the search stops', () => {
    const flood = unbounded({ P: rec('X', send('Q', { m: 'X' })), Q: end });
    assert.deepEqual(inWords(flood, 'deadlock-free'), [
      'unknown: searched with queues of up to 1024, but they can grow longer',
      'capacity',
    ]);
  });

  it('takes a capacity far larger than a word', () => {
    const protocol = withAssumptions(model('commit', 2), { queues: 1_000_000 });
    assert.deepEqual(inWords(protocol, 'terminating'), ['holds', null]);
  });
});
