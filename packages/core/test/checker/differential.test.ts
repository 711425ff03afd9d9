import assert from 'node:assert/strict';
import fc from 'fast-check';
import { PROPERTIES } from '../../src/model/properties.js';
import { withAssumptions, type Protocol } from '../../src/model/protocol.js';
import { awkwardProtocols } from '../export/awkward.js';
import { protocols, SEED } from '../support/generators.js';
import { referenceCheck, type Reference } from '../support/reference.js';
import { withRules } from '../support/rules.js';
import { TRIALS, tryUnbounded } from './differential.js';

/** Puts idle roles between the others, so that states and sets of roles take several words. */
function spreadOut(protocol: Protocol): Protocol {
  const idle = (before: string) =>
    Array.from({ length: 15 }, (_, index) => ({ name: `${before}.${index}`, reliable: false, start: 0 }));
  return { ...protocol, roles: protocol.roles.flatMap((role) => [...idle(role.name), role]) };
}

describe('the checker against the reference', () => {
  const cases: { protocol: Protocol; reference: Reference }[] = [];

  before(() => {
    const sources: [fc.Arbitrary<Protocol>, number][] = [
      [protocols({ maxRoles: 4, retries: true }), 200],
      [withRules(protocols({ maxRoles: 4, retries: true, choices: true })), 150],
      [protocols({ maxRoles: 8, retries: true, choices: true }), 150],
      [protocols({ maxRoles: 4, retries: true, choices: true }).map(spreadOut), 30],
      [withRules(protocols({ maxRoles: 4, retries: true, choices: true, queues: true })), 150],
      [awkwardProtocols, 100],
      [awkwardProtocols.map((protocol) => withAssumptions(protocol, { queues: 1 })), 30],
    ];
    for (const [source, numRuns] of sources) {
      for (const protocol of fc.sample(source, { seed: SEED, numRuns })) {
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

  it('agrees on unbounded queues, at each capacity that a verdict speaks for', () => {
    const queued = cases.filter(({ protocol, reference }) => protocol.queues && reference.vertices.length < 100);
    const kinds = new Set(queued.slice(0, 50).flatMap(({ protocol }) => [...tryUnbounded(protocol, 200)]));
    assert.deepEqual([...kinds].sort(), ['never-longer', 'safe-and-live', 'searched']);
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
