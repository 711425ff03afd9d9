import assert from 'node:assert/strict';
import fc from 'fast-check';
import { compactProtocol, withAssumptions } from '../../src/model/protocol.js';
import { end, protocolOf, send } from '../support/build.js';
import { protocols, SEED } from '../support/generators.js';
import { referenceCheck } from '../support/reference.js';

describe('withAssumptions', () => {
  const protocol = protocolOf({ P: end, Q: end }, { reliable: ['P'], maxCrashes: 1 });

  it('replaces the reliable roles and keeps the budget', () => {
    assert.deepEqual(
      withAssumptions(protocol, { reliable: ['Q'] }),
      protocolOf({ P: end, Q: end }, { reliable: ['Q'], maxCrashes: 1 }),
    );
  });

  it('lifts the budget and keeps the reliable roles', () => {
    assert.deepEqual(withAssumptions(protocol, { maxCrashes: null }), { ...protocol, maxCrashes: null });
  });
});

describe('compactProtocol', () => {
  it('keeps the meaning', () => {
    fc.assert(
      fc.property(protocols({ maxRoles: 3 }), (protocol) => {
        const [before, after] = [protocol, compactProtocol(protocol).protocol].map((version) =>
          referenceCheck(version),
        );
        assert.deepEqual([after.holds, after.vertices.length], [before.holds, before.vertices.length]);
      }),
      { seed: SEED, numRuns: 50 },
    );
  });

  it('keeps the nodes of payloads, and drops those of nobody', () => {
    const delegating = { P: send('Q', { m: [[{ endpoint: send('R', { n: end }) }], end] }) };
    const crowded = protocolOf({ Gone: send('P', { x: end }), ...delegating });
    const { protocol, originalIds } = compactProtocol({ ...crowded, roles: crowded.roles.slice(1) });
    assert.deepEqual(protocol, compactProtocol(protocolOf(delegating)).protocol);
    assert.deepEqual(originalIds, [2, 0, 3]);
  });
});
