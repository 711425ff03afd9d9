import assert from 'node:assert/strict';
import {
  check,
  findBranch,
  PROPERTIES,
  protocolsToMpst,
  STANDARD_PROPERTIES,
  toCtx,
  toMpst,
  type Protocol,
} from '@crashstop/core';
import fc from 'fast-check';
import {
  awkwardProtocols,
  chain,
  extendedProtocols,
  fromQ,
  payloadTrials,
  tangles,
} from '../../core/test/export/awkward.js';
import { protocols, SEED } from '../../core/test/support/generators.js';
import { analyse } from '../src/index.js';
import { load, typed } from './support/files.js';

function read(file: string, text: string) {
  const models = analyse(load({ [file]: text })).protocols;
  assert.ok(
    models.length > 0,
    `${typed({ [file]: text })
      .map(({ message }) => message)
      .join('\n')}\n${text}`,
  );
  return models;
}

/** Nothing if the export is refused. */
const throughFile = {
  mpst: (protocol: Protocol) => read('out.mpst', toMpst(protocol, { name: 'Test' }))[0].protocol,
  ctx: (protocol: Protocol) => {
    const exported = toCtx(protocol, { name: 'Test' });
    return 'text' in exported ? read('out.ctx', exported.text)[0].protocol : undefined;
  },
};

function verdicts(protocol: Protocol) {
  const { properties } = check(protocol, { properties: PROPERTIES });
  return Object.fromEntries(PROPERTIES.map((property) => [property, properties[property]?.verdict]));
}

/** The first roles of the two offer the same messages after every run, and so do the endpoints that they carry. */
function assertSameBehaviour(before: Protocol, after: Protocol) {
  const pairs = new Set([`${before.roles[0].start} ${after.roles[0].start}`]);
  for (const pair of pairs) {
    const [a, b] = pair.split(' ').map((id, side) => [before, after][side].nodes[Number(id)]);
    assert.equal(b.kind, a.kind);
    if (a.kind === 'end' || b.kind === 'end') continue;
    assert.deepEqual([b.peer, b.branches.length], [a.peer, a.branches.length]);
    for (const { label, payloads, next } of a.branches) {
      const match = findBranch(b, label);
      assert.ok(match);
      pairs.add(`${next} ${match.next}`);
      payloads.forEach((payload, index) => {
        const other = match.payloads[index];
        if (payload.kind === 'endpoint') pairs.add(`${payload.node} ${other.kind === 'endpoint' && other.node}`);
      });
    }
  }
}

for (const [format, roundTrip] of Object.entries(throughFile)) {
  describe(`exporting to ${format} and reading back`, () => {
    const sources = {
      'generated protocols': protocols(),
      'odd names and tangled types': awkwardProtocols,
      'pairs of payloads': payloadTrials,
    };
    for (const [what, source] of Object.entries(sources)) {
      it(`keeps every verdict of ${what}`, () => {
        const keepsVerdicts = fc.property(source, (protocol) => {
          const readBack = roundTrip(protocol);
          fc.pre(readBack !== undefined);
          assert.deepEqual(verdicts(readBack), verdicts(protocol));
        });
        fc.assert(keepsVerdicts, { seed: SEED, numRuns: 150 });
      });
    }

    const contexts = {
      'two sessions': '!s[p]: q⊕m(q⊕a), s[q]: p&{m(q⊕a), crash}, t[p]: q&m, t[q]: p⊕m',
      'a peer with no entry': 's[p]: q⊕m',
      'unit sent where no payload is expected': 's[p]: q⊕m(unit), s[q]: p&m',
      'unit on both sides': 's[p]: q⊕m(unit), s[q]: p&m(unit)',
      'a payload that mentions its own loop': 's[p]: μ(t) q⊕m(t) . t, s[q]: μ(u) p&m(μ(t) q⊕m(t) . t) . u',
    };
    for (const [what, text] of Object.entries(contexts)) {
      it(`keeps every verdict of a context with ${what}`, () => {
        const { protocol } = read('in.ctx', text)[0];
        assert.deepEqual(verdicts(roundTrip(protocol) as Protocol), verdicts(protocol));
      });
    }
  });
}

describe('an exported .mpst file', () => {
  it('has the same local types, however tangled', () => {
    const keepsTypes = fc.property(tangles, (protocol) => assertSameBehaviour(protocol, throughFile.mpst(protocol)));
    fc.assert(keepsTypes, { seed: SEED, numRuns: 100 });
  });

  it('keeps families, choices of a receiver, queues and rules', () => {
    const summary = (protocol: Protocol) => {
      const { properties, rules = {} } = check(protocol, { properties: STANDARD_PROPERTIES, rules: true });
      // A rule whose cases no `for` gives is written as several, with numbers.
      const broken = Object.keys(rules).filter((name) => rules[name].verdict !== 'holds');
      return {
        roles: protocol.roles.map(({ name, reliable }) => [name, reliable]),
        queues: protocol.queues,
        verdicts: Object.values(properties).map(({ verdict }) => verdict),
        broken: new Set(broken.map((name) => name.replace(/_\d+$/, ''))),
      };
    };
    fc.assert(
      fc.property(extendedProtocols, (protocol) =>
        assert.deepEqual(summary(throughFile.mpst(protocol)), summary(protocol)),
      ),
      { seed: SEED, numRuns: 40 },
    );
  });

  it('has no error, and no warning about its form', () => {
    const isTidy = fc.property(fc.oneof(tangles, awkwardProtocols), (protocol) => {
      const findings = typed(toMpst(protocol, { name: 'Test' }));
      assert.deepEqual(
        findings
          .filter(({ code }) => !code.endsWith('crash-branch') && code !== 'unused-role')
          .map(({ message }) => message),
        [],
      );
    });
    fc.assert(isTidy, { seed: SEED, numRuns: 100 });
  });

  it('reads back no larger, after 200 choices that each can skip the next', () => {
    const protocol = chain(200, (next) => fromQ({ a: next, b: Math.max(0, next - 1) }));
    assert.equal(throughFile.mpst(protocol).nodes.length, protocol.nodes.length);
  });

  it('keeps the name, the budget and the required properties of each protocol', () => {
    const protocol = { ...chain(1, (next) => fromQ({ a: next })), maxCrashes: 1 };
    const text = protocolsToMpst([
      { protocol, name: 'my file', ensures: ['terminating'] },
      { protocol, name: 'end', ensures: [] },
    ]);
    assert.deepEqual(
      read('out.mpst', text).map((model) => [model.name, model.protocol.maxCrashes, model.required]),
      [
        ['my file', 1, ['safe', 'terminating']],
        ['end', 1, ['safe']],
      ],
    );
  });
});
