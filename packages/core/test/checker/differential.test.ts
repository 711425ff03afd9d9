import assert from 'node:assert/strict';
import fc from 'fast-check';
import { PROPERTIES } from '../../src/model/properties.js';
import type { Protocol } from '../../src/model/protocol.js';
import { protocols, SEED } from '../support/generators.js';
import { referenceCheck, type Reference } from '../support/reference.js';
import { TRIALS } from './differential.js';

describe('the checker against the reference', () => {
  const cases: { protocol: Protocol; reference: Reference }[] = [];

  before(() => {
    for (const [maxRoles, numRuns] of [[4, 500], [8, 250]]) {
      for (const protocol of fc.sample(protocols({ maxRoles, retries: true }), { seed: SEED, numRuns })) {
        const reference = referenceCheck(protocol, 600);
        if (reference) cases.push({ protocol, reference });
      }
    }
  });

  it('is tried on protocols that have each property, and on others', () => {
    for (const property of PROPERTIES) {
      const share = cases.filter(({ reference }) => reference.holds[property]).length / cases.length;
      assert.ok(share > 0.05 && share < 0.9, `${property} holds in ${share}`);
    }
    assert.ok(cases.some(({ protocol }) => protocol.roles.length === 8 && protocol.maxCrashes !== null));
  });

  for (const [title, trial] of Object.entries(TRIALS)) {
    it(`agrees in ${title}`, () => {
      cases.forEach(({ protocol, reference }, index) => {
        try {
          trial(protocol, reference, PROPERTIES);
          trial(protocol, reference, [PROPERTIES[index % PROPERTIES.length]]);
        } catch (cause) {
          throw new Error(`On ${JSON.stringify(protocol)}`, { cause });
        }
      });
    });
  }
});
