import assert from 'node:assert/strict';
import fc from 'fast-check';
import { fills } from '../../src/assumptions/groups.js';
import {
  describeAssumptions,
  PROPERTIES,
  weakestAssumptions,
  withAssumptions,
  type Assumptions,
  type Protocol,
  type Rule,
} from '../../src/index.js';
import { end, protocolOf, receive, send, type Local } from '../support/build.js';
import { model } from '../support/families.js';
import { protocols, SEED } from '../support/generators.js';
import { referenceCheck, referenceRule } from '../support/reference.js';
import { withRules } from '../support/rules.js';

const numbered = (count: number) => Array.from({ length: count }, (_, index) => `Voter[${index + 1}]`);

/** A client that hears from each voter in turn, and has no crash branch left once `spare` of them have crashed. */
function poll(size: number, spare: number, essential?: string): Protocol {
  const voters = numbered(size);
  const { nodes, roles } = protocolOf(Object.fromEntries(voters.map((name) => [name, send('Client', { vote: end })])));
  const idOf = (at: number, lost: number) => (at === size ? 0 : nodes.length + at * (spare + 1) + lost);
  const polling = voters.flatMap((peer, at) =>
    Array.from({ length: spare + 1 }, (_, lost) => {
      const crash =
        lost < spare && peer !== essential ? [{ label: 'crash', payloads: [], next: idOf(at + 1, lost + 1) }] : [];
      return {
        kind: 'receive' as const,
        peer,
        branches: [{ label: 'vote', payloads: [], next: idOf(at + 1, lost) }, ...crash],
      };
    }),
  );
  return {
    nodes: [...nodes, ...polling],
    roles: [{ name: 'Client', reliable: false, start: nodes.length }, ...roles],
    maxCrashes: null,
  };
}

function inWords(protocol: Protocol, size: number) {
  const answer = weakestAssumptions(protocol, { properties: ['safe'], families: new Map([['Voter', numbered(size)]]) });
  return [describeAssumptions(answer).map(({ text }) => text), answer.complete];
}

describe('weakestAssumptions', () => {
  it('agrees with trying every set of roles and every budget', () => {
    let withChoices = 0;
    fc.assert(
      fc.property(
        fc.oneof(
          protocols({ maxRoles: 4 }),
          withRules(protocols({ maxRoles: 3, queues: true })).chain((protocol) =>
            fc.subarray([...(protocol.rules ?? [])], { maxLength: 1 }).map((rules) => ({ ...protocol, rules })),
          ),
        ),
        fc.subarray([...PROPERTIES], { minLength: 1, maxLength: 3 }),
        (protocol, properties) => {
          fc.pre(referenceCheck(withAssumptions(protocol, { reliable: [], maxCrashes: null }), 120) !== undefined);
          const holds = (assumptions: Assumptions) => {
            const reference = referenceCheck(withAssumptions(protocol, assumptions));
            const cases = (protocol.rules ?? []).flatMap((rule) => rule.cases);
            return (
              properties.every((property) => reference.holds[property]) &&
              cases.every((rule) => referenceRule(reference, rule).holds)
            );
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

          const families = new Map([['R', protocol.roles.slice(1).map(({ name }) => name)]]);
          const {
            minimalReliable,
            maxCrashes,
            complete,
            groups = [],
          } = weakestAssumptions(protocol, { properties, rules: true, families });
          const grouped = subsets.filter((set) =>
            groups.some(
              (group) =>
                fills(set, group) &&
                !set.some((spare) =>
                  fills(
                    set.filter((role) => role !== spare),
                    group,
                  ),
                ),
            ),
          );
          assert.deepEqual(grouped.toSorted(), minimal.toSorted());
          assert.deepEqual(minimalReliable.toSorted(), minimal.toSorted());
          assert.equal(maxCrashes, budgets.findLast((count) => holds({ maxCrashes: count })) ?? null);
          assert.ok(complete);
          withChoices += Number(minimal.some((set) => set.length > 0));
        },
      ),
      { seed: SEED, numRuns: 120 },
    );
    assert.ok(withChoices > 15, `${withChoices} needed a reliable role`);
  });

  it('speaks of a family of 50', () => {
    assert.deepEqual(inWords(poll(50, 0), 50), [['all of Voter'], true]);
    assert.deepEqual(inWords(model('commit', 50), 50), [[''], true]);
  });

  it('gives a quota that it has shown for every choice of members', () => {
    assert.deepEqual(inWords(poll(12, 11), 12), [['any 1 of Voter'], true]);
    assert.deepEqual(inWords(poll(5, 2), 5), [['any 3 of Voter'], true]);
    assert.deepEqual(inWords(poll(3, 2, 'Voter[2]'), 3), [['Voter[2]'], true]);
    assert.deepEqual(inWords(poll(3, 1, 'Voter[2]'), 3), [['Voter[1] and Voter[2]', 'Voter[2] and Voter[3]'], true]);
  });

  it('gives a majority of a large family without claiming that it is the weakest', () => {
    assert.deepEqual(inWords(poll(15, 7), 15), [['Client and any 8 of Voter'], false]);
  });

  it('names a `possibly` that needs the very crash that breaks the protocol', () => {
    const rules: Rule[] = [
      { name: 'CanFail', cases: [{ mode: 'possibly', events: [[{ kind: 'crashes', roles: ['P'] }]] }] },
    ];
    const locals: Record<string, Local> = { P: send('Q', { m: end }), Q: receive('P', { m: end }) };
    assert.deepEqual(weakestAssumptions(protocolOf(locals, { rules }), { properties: ['safe'], rules: true }), {
      minimalReliable: [],
      maxCrashes: null,
      complete: true,
      dashedRules: ['CanFail'],
    });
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
