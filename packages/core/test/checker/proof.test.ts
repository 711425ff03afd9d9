import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Findings } from '../../src/checker/findings.js';
import { Guard } from '../../src/checker/guard.js';
import { check } from '../../src/checker/index.js';
import { Machine } from '../../src/checker/machine.js';
import { proveFromPairs } from '../../src/checker/proof/proof.js';
import { PROPERTIES, STANDARD_PROPERTIES } from '../../src/model/properties.js';
import type { Protocol } from '../../src/model/protocol.js';
import { FAMILIES, model } from '../support/families.js';
import { protocols, SEED } from '../support/generators.js';
import { mutants } from '../support/mutants.js';
import { referenceCheck } from '../support/reference.js';

function proved(protocol: Protocol, work = Infinity) {
  const findings = new Findings(PROPERTIES);
  proveFromPairs(new Machine(protocol), new Guard({ properties: [] }), findings, work);
  return PROPERTIES.filter((property) => findings.holds(property));
}

describe('the proof from pairs', () => {
  const sources = { generated: () => protocols({ maxRoles: 5, retries: true, choices: true }), damaged: mutants };

  for (const [name, source] of Object.entries(sources)) {
    it(`proves nothing false of ${name} protocols, and most of them live that are`, () => {
      let [live, shown] = [0, 0];
      for (const protocol of fc.sample(source(), { seed: SEED, numRuns: 300 })) {
        const reference = referenceCheck(protocol, 200);
        if (!reference) continue;
        const properties = proved(protocol);
        for (const property of properties)
          assert.ok(reference.holds[property], `${property} of ${JSON.stringify(protocol)}`);
        live += Number(reference.holds.live);
        shown += Number(properties.includes('live'));
      }
      assert.ok(live > 30 && shown > 0.7 * live, `${shown} of ${live}`);
    });
  }

  it('proves each family safe, and all but two live', () => {
    for (const family of FAMILIES) {
      // That a worker of `mapreduce` is done with the last round is known only to three roles together.
      const expected = family === 'masked' || family === 'mapreduce' ? ['safe'] : ['safe', 'live'];
      assert.deepEqual(
        proved(model(family, 9)).filter((property) => property === 'safe' || property === 'live'),
        expected,
        family,
      );
    }
  });

  it('tells a ring with a token from one without', () => {
    const ring = model('ring', 6);
    const head = ring.nodes[ring.roles[0].start];
    assert.ok(head.kind === 'send');
    const roles = ring.roles.with(0, { ...ring.roles[0], start: head.branches[0].next });
    assert.deepEqual(proved({ ...ring, roles }), ['safe']);
  });

  it('proves deadlock-freedom where a role can only be outlasted', () => {
    assert.deepEqual(proved(model('masked', 5)), ['safe', 'deadlock-free']);
  });

  it('claims nothing when it runs out of work', () => {
    assert.deepEqual(proved(model('quorum', 9), 10_000), []);
  });

  it('leaves no standard property of a large family to the full search', () => {
    const { limit, states } = check(model('heartbeats', 20), { properties: STANDARD_PROPERTIES });
    assert.ok(limit === null && states < 10_000, `${states} states`);
  });

  it('stops at the last unsafe place that the pairs allow', () => {
    const protocol = model('quorum', 20);
    const nodes = protocol.nodes.map((node) =>
      node.kind === 'receive' && node.branches[0].label === 'ack' ? { ...node, branches: [node.branches[0]] } : node,
    );
    const { unsafePlaces, limit } = check({ ...protocol, nodes }, { properties: STANDARD_PROPERTIES, maxStates: 1e6 });
    assert.deepEqual([unsafePlaces.length, limit], [20, null]);
  });

  it('does not let a doubt keep the full search from a failure', () => {
    const [reduced, full] = [true, false].map((reduction) =>
      check(model('masked', 12), { properties: ['live'], reduction }),
    );
    assert.equal(reduced.properties.live?.verdict, 'fails');
    assert.ok(reduced.states < 1.25 * full.states, `${reduced.states} states against ${full.states}`);
  });
});
