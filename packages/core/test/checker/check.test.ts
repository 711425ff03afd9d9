import assert from 'node:assert/strict';
import { check, type CheckOptions } from '../../src/checker/index.js';
import { PROPERTIES, STANDARD_PROPERTIES, type Property } from '../../src/model/properties.js';
import type { Protocol } from '../../src/model/protocol.js';
import { describeStep } from '../../src/semantics/steps.js';
import { chainOf, end, protocolOf, rec, receive, send } from '../support/build.js';
import { model } from '../support/families.js';
import { referenceCheck } from '../support/reference.js';

/** The properties that fail, by the checker and by the reference alike. */
function failing(protocol: Protocol): Property[] {
  const { properties } = check(protocol, { properties: PROPERTIES });
  const failed = PROPERTIES.filter((property) => properties[property]?.verdict !== 'holds');
  assert.deepEqual(
    PROPERTIES.filter((property) => !referenceCheck(protocol).holds[property]),
    failed,
  );
  return failed;
}

function counterexample(protocol: Protocol, property: Property) {
  const result = check(protocol, { properties: [property] }).properties[property];
  assert.ok(result?.verdict === 'fails');
  return { ...result.counterexample, steps: result.counterexample.steps.map(describeStep) };
}

const reliably = (locals: Parameters<typeof protocolOf>[0]) => protocolOf(locals, { reliable: 'all' });
const chatter = { A: rec('X', send('B', { m: 'X' })), B: rec('X', receive('A', { m: 'X' })) };
const forgetful = { P: send('Q', { m: end }), Q: receive('P', { m: end }) };
const dithering = {
  P: rec('X', send('Q', { more: 'X', done: send('R', { m: end }) })),
  Q: rec('X', receive('P', { more: 'X', done: end })),
  R: receive('P', { m: end }),
};

describe('the properties', () => {
  it('hold of a protocol with no roles, but for never-terminating', () => {
    assert.deepEqual(failing(protocolOf({})), ['never-terminating']);
  });

  it('let a watcher rest for ever', () => {
    assert.deepEqual(failing(reliably({ ...forgetful, W: receive('P', { crash: end }) })), ['never-terminating']);
  });

  it('all fail with a missing crash branch', () => {
    assert.deepEqual(failing(protocolOf(forgetful)), PROPERTIES);
  });

  it('allow an unsafe protocol to be live', () => {
    assert.deepEqual(failing(reliably({ ...forgetful, P: send('Q', { m: end, n: end }) })), [
      'safe',
      'never-terminating',
    ]);
  });

  it('count on fairness between pairs for live, but not for strongly-live', () => {
    const relay = {
      P: send('Q', { m: end }),
      Q: receive('P', { m: send('R', { m: end }) }),
      R: receive('Q', { m: end }),
    };
    assert.deepEqual(failing(reliably({ ...chatter, ...relay })), ['terminating', 'strongly-live']);
  });

  it('count a role as served for strongly-live once it can move', () => {
    assert.deepEqual(failing(reliably({ ...chatter, ...forgetful })), ['terminating']);
  });

  it('count on a lucky choice of label only for weakly-live', () => {
    assert.deepEqual(failing(reliably(dithering)), ['live', 'terminating', 'never-terminating', 'strongly-live']);
  });

  it('see a role starve beside a loop, where there is no deadlock', () => {
    const starving = reliably({ ...chatter, C: receive('A', { m: end }) });
    assert.deepEqual(failing(starving), ['live', 'terminating', 'weakly-live', 'strongly-live']);
  });

  it('mind the crash budget', () => {
    const failover = {
      P: receive('Q', { m: end, crash: receive('R', { m: end }) }),
      Q: send('P', { m: end }),
      R: receive('Q', { crash: send('P', { m: end }) }),
    };
    assert.deepEqual(failing(protocolOf(failover, { maxCrashes: 1 })), ['never-terminating']);
    assert.ok(failing(protocolOf(failover, { maxCrashes: 2 })).includes('safe'));
  });
});

describe('a counterexample', () => {
  it('has the fewest crashes before it has the fewest steps', () => {
    const protocol = protocolOf({
      P: send('Q', { m: send('Q', { m: send('Q', { n: end }) }) }),
      Q: rec('X', receive('P', { m: 'X' })),
    });
    assert.deepEqual(counterexample(protocol, 'safe'), {
      steps: ['P → Q: m', 'P → Q: m'],
      loopStart: null,
      roles: ['P', 'Q'],
    });
  });

  it('gives everyone who can move a turn in a loop for live', () => {
    const protocol = reliably({ ...dithering, ...chatter });
    assert.deepEqual(counterexample(protocol, 'live'), {
      steps: ['P → Q: more', 'A → B: m'],
      loopStart: 0,
      roles: ['R'],
    });
  });

  it('survives being posted to another thread', () => {
    const result = check(protocolOf(forgetful), { properties: PROPERTIES });
    assert.deepEqual(structuredClone(result), JSON.parse(JSON.stringify(result)));
    assert.deepEqual(structuredClone(result).unsafePlaces[0].counterexample.steps, [{ kind: 'crash', role: 'P' }]);
  });

  it('is given for each of thousands of unsafe places', () => {
    const { unsafePlaces } = check(chainOf(5000, 'none'), { properties: STANDARD_PROPERTIES });
    assert.equal(unsafePlaces.length, 5000);
    assert.equal(unsafePlaces[4999].counterexample.steps.length, 5000);
  });
});

describe('coverage', () => {
  const generous = { P: send('Q', { m: end }), Q: receive('P', { m: end, n: end, crash: end }) };
  const unused = (protocol: Protocol, options: Partial<CheckOptions> = {}) =>
    check(protocol, { properties: [], coverage: true, ...options }).unusedBranches?.map(({ label }) => label);

  it('lists the branches that no run takes', () => {
    assert.deepEqual([unused(protocolOf(generous)), unused(reliably(generous))], [['n'], ['n', 'crash']]);
  });

  it('counts a shared branch as used if one role takes it', () => {
    const protocol = reliably(forgetful);
    assert.deepEqual(unused({ ...protocol, roles: [{ ...protocol.roles[1], name: 'Twin' }, ...protocol.roles] }), []);
  });

  it('is left out when a limit is hit', () => {
    assert.equal(unused(protocolOf(generous), { maxStates: 2 }), undefined);
  });
});

describe('a limit', () => {
  const limits: Record<string, Partial<CheckOptions>> = {
    states: { maxStates: 500 },
    time: { timeoutMs: 0 },
    memory: { maxMemoryBytes: 20_000 },
    cancelled: { isCancelled: () => true },
  };

  for (const [limit, options] of Object.entries(limits)) {
    it(`on ${limit} leaves the verdict unknown`, () => {
      for (const reduction of [true, false]) {
        const result = check(model('commit', 20), { properties: ['safe', 'live'], reduction, ...options });
        assert.deepEqual(
          [result.limit, result.properties],
          [limit, { safe: { verdict: 'unknown' }, live: { verdict: 'unknown' } }],
        );
      }
    });
  }

  it('keeps the failures found before it', () => {
    const { properties } = check(model('pairs', 20), { properties: ['live', 'terminating'], maxStates: 500 });
    assert.deepEqual([properties.live?.verdict, properties.terminating?.verdict], ['unknown', 'fails']);
  });

  it('is not reached by a protocol with exactly that many states', () => {
    const protocol = model('ring', 3);
    const maxStates = referenceCheck(protocol).vertices.length;
    assert.equal(check(protocol, { properties: ['live'], maxStates }).properties.live?.verdict, 'holds');
    assert.equal(
      check(protocol, { properties: ['live'], maxStates: maxStates - 1 }).properties.live?.verdict,
      'unknown',
    );
  });

  it('is not reported when it only cuts short the search for a better counterexample', () => {
    assert.equal(check(model('pairs', 20), { properties: STANDARD_PROPERTIES, maxStates: 30_000 }).limit, null);
  });

  it('can be set from the progress of a check', () => {
    const seen: number[] = [];
    const options = { onProgress: (states: number) => seen.push(states), isCancelled: () => seen.length === 3 };
    assert.equal(check(model('commit', 20), { properties: ['live'], reduction: false, ...options }).limit, 'cancelled');
    assert.ok(seen[0] < seen[2]);
  });
});
