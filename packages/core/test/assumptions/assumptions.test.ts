import assert from 'node:assert/strict';
import fc from 'fast-check';
import { PROPERTIES, weakestAssumptions, withAssumptions, type Assumptions } from '../../src/index.js';
import { protocols, SEED } from '../support/generators.js';
import { referenceCheck } from '../support/reference.js';

describe('weakestAssumptions', () => {
  it('agrees with trying every set of roles and every budget', () => {
    let withChoices = 0;
    fc.assert(
      fc.property(
        protocols({ maxRoles: 4 }),
        fc.subarray([...PROPERTIES], { minLength: 1, maxLength: 3 }),
        (protocol, properties) => {
          const holds = (assumptions: Assumptions) => {
            const verdicts = referenceCheck(withAssumptions(protocol, assumptions)).holds;
            return properties.every((property) => verdicts[property]);
          };
          const subsets = protocol.roles.reduce<string[][]>(
            (sets, { name }) => [...sets, ...sets.map((set) => [...set, name])],
            [[]],
          );
          const enough = subsets.filter((reliable) => holds({ reliable }));
          const minimal = enough.filter(
            (set) => !enough.some((other) => other !== set && other.every((role) => set.includes(role))),
          );
          const budgets = Array.from(
            { length: protocol.roles.filter(({ reliable }) => !reliable).length + 1 },
            (_, count) => count,
          );

          const { minimalReliable, maxCrashes, complete } = weakestAssumptions(protocol, { properties });
          assert.deepEqual(minimalReliable.toSorted(), minimal.toSorted());
          assert.equal(maxCrashes, budgets.findLast((count) => holds({ maxCrashes: count })) ?? null);
          assert.ok(complete);
          withChoices += Number(minimal.some((set) => set.length > 0));
        },
      ),
      { seed: SEED, numRuns: 200 },
    );
    assert.ok(withChoices > 20, `${withChoices} needed a reliable role`);
  });

  it('claims nothing that a limit left undecided', () => {
    fc.assert(
      fc.property(protocols({ maxRoles: 4 }), fc.integer({ min: 1, max: 12 }), (protocol, maxStates) => {
        const limited = weakestAssumptions(protocol, { properties: ['live'], maxStates });
        for (const reliable of limited.minimalReliable)
          assert.ok(referenceCheck(withAssumptions(protocol, { reliable })).holds.live);
        if (limited.maxCrashes !== null)
          assert.ok(referenceCheck(withAssumptions(protocol, { maxCrashes: limited.maxCrashes })).holds.live);
        if (limited.complete) assert.deepEqual(limited, weakestAssumptions(protocol, { properties: ['live'] }));
      }),
      { seed: SEED, numRuns: 200 },
    );
  });
});
