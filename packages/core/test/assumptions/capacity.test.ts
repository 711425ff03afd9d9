import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DEFAULT_REQUIRED, smallestCapacity, withAssumptions } from '../../src/index.js';
import { protocols, SEED } from '../support/generators.js';
import { referenceCheck } from '../support/reference.js';

describe('smallestCapacity', () => {
  it('agrees with trying each capacity', () => {
    const answers = new Set<number | undefined>();
    for (const protocol of fc.sample(protocols({ maxRoles: 2, queues: true }), { seed: SEED, numRuns: 60 })) {
      const works = (queues: number) => {
        const { holds } = referenceCheck(withAssumptions(protocol, { queues }));
        return DEFAULT_REQUIRED.every((property) => holds[property]);
      };
      const answer = smallestCapacity(protocol, { properties: DEFAULT_REQUIRED, maxStates: 500 });
      assert.equal(answer, [1, 2, 3].find(works));
      answers.add(answer);
    }
    assert.ok([1, 2, undefined].every((answer) => answers.has(answer)));
  });
});
