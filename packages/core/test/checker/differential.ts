import assert from 'node:assert/strict';
import { checkOnSchedule } from '../../src/checker/check.js';
import { check } from '../../src/checker/index.js';
import { SCHEDULE, type Schedule } from '../../src/checker/schedule.js';
import { PROPERTIES, STANDARD_PROPERTIES, type Property } from '../../src/model/properties.js';
import { withAssumptions, type Protocol } from '../../src/model/protocol.js';
import { referenceCheck, type Reference } from '../support/reference.js';
import { assertAgrees, assertRefutes, assertShows } from './agreement.js';

type Trial = (protocol: Protocol, reference: Reference, properties: readonly Property[]) => void;

/** Small protocols never get past the full search's head start, so these schedules give it none. */
export const FOCUS_FIRST: Schedule = {
  fullHeadStart: 0,
  proofWork: 0,
  reducedHeadStart: Infinity,
  fullPace: 1,
  onePairHeadStart: 0,
  pace: 0.001,
  firstTurn: 64,
  minimalUpTo: 0,
};
export const PROOF_FIRST: Schedule = { ...FOCUS_FIRST, proofWork: Infinity };
export const ONE_PAIR_FIRST: Schedule = { ...FOCUS_FIRST, onePairHeadStart: Infinity };
export const TAKING_TURNS: Schedule = {
  fullHeadStart: 3,
  proofWork: 0,
  reducedHeadStart: 3,
  fullPace: 0.5,
  onePairHeadStart: 3,
  pace: 0.5,
  firstTurn: 4,
  minimalUpTo: Infinity,
};

const onSchedule =
  (schedule: Schedule): Trial =>
  (protocol, reference, properties) => {
    // Coverage keeps a search going, so it is asked for only some of the time.
    const coverage = protocol.nodes.length % 2 === 0;
    const result = checkOnSchedule(protocol, { properties, coverage, rules: properties === PROPERTIES }, schedule);
    assert.deepEqual([result.limit, result.unusedBranches !== undefined], [null, coverage]);
    assert.deepEqual(Object.keys(result.properties), properties);
    assertAgrees(protocol, result, reference, schedule.minimalUpTo > 0, schedule.proofWork === 0);
  };

/** Each way of running the checker, held to the reference. */
export const TRIALS: Record<string, Trial> = {
  'the full search': (protocol, reference, properties) => {
    const result = check(protocol, { properties, reduction: false });
    assert.equal(result.limit, null);
    assertAgrees(protocol, result, reference, true);
    if (properties.some((property) => reference.holds[property]))
      assert.equal(result.states, reference.vertices.length);
    if (properties === PROPERTIES)
      assertAgrees(protocol, check(protocol, { properties: [], rules: true, reduction: false }), reference, true);
  },
  'the proof from pairs': onSchedule(PROOF_FIRST),
  'the searches of single roles': onSchedule(FOCUS_FIRST),
  'the one-pair search': onSchedule(ONE_PAIR_FIRST),
  'all searches taking turns': onSchedule(TAKING_TURNS),
  'a check with just the states that the full search needs': (protocol, reference, properties) => {
    const maxStates = check(protocol, { properties, reduction: false }).states;
    const result = checkOnSchedule(protocol, { properties, maxStates }, TAKING_TURNS);
    assert.deepEqual([result.limit, result.states <= maxStates], [null, true]);
    assertAgrees(protocol, result, reference, false);
  },
  'a check cut short': (protocol, reference, properties) => {
    const schedules = [PROOF_FIRST, ONE_PAIR_FIRST, TAKING_TURNS, { ...FOCUS_FIRST, fullHeadStart: Infinity }];
    const schedule = schedules[(protocol.nodes.length + properties.length) % schedules.length];
    const rules = properties !== PROPERTIES;
    const maxStates = Math.floor(checkOnSchedule(protocol, { properties, rules }, schedule).states * 0.7);
    const result = checkOnSchedule(protocol, { properties, rules, maxStates, coverage: true }, schedule);
    assert.ok(result.states <= maxStates);
    assertAgrees(protocol, result, reference, false, schedule.proofWork === 0);
  },
};

/**
 * Holds the verdicts on unbounded queues to the reference: at no capacity if the states are few, and otherwise at the
 * capacities that each verdict speaks for. Gives the kinds of argument that came up.
 */
export function tryUnbounded(bounded: Protocol, mostStates: number): Set<string> {
  const at = (queues: number | 'unbounded') => withAssumptions(bounded, { queues });
  const protocol = at('unbounded');
  const references = [0, 1, 2, 3].map((capacity) => referenceCheck(at(capacity), mostStates));
  const [whole, kinds] = [references[3] && referenceCheck(protocol, mostStates), new Set<string>()];
  const settled = bounded.queues?.volatile
    ? -1
    : references.findIndex((reference) => reference?.holds.safe && reference.holds.live);
  for (const schedule of [{ ...SCHEDULE, fullHeadStart: mostStates }, FOCUS_FIRST]) {
    // The rules are a copy, since the reference's answers are kept by case.
    const copy = { ...protocol, rules: structuredClone(protocol.rules) };
    const result = checkOnSchedule(
      copy,
      { properties: PROPERTIES, rules: true, maxStates: (whole ? 1000 : 4) * mostStates },
      schedule,
    );
    // The search may stop before it has met every unsafe place, as it does at a limit.
    if (whole) assertAgrees(copy, { ...result, limit: 'capacity' }, whole, false);
    for (const property of PROPERTIES) {
      const outcome = result.properties[property];
      if (outcome?.verdict === 'fails') assertRefutes(protocol, property, outcome.counterexample);
      if (outcome?.basis) kinds.add(outcome.basis.kind);
      if (whole) assert.notEqual(outcome?.verdict, 'unknown');
      if (outcome?.verdict === 'unknown') continue;
      const from =
        outcome?.basis?.capacity ?? (settled >= 0 && STANDARD_PROPERTIES.includes(property) ? settled : Infinity);
      for (const reference of references.slice(from))
        if (reference) assert.equal(outcome?.verdict, reference.holds[property] ? 'holds' : 'fails', property);
    }
    for (const { name, cases } of protocol.rules ?? []) {
      const { case: index = 0, counterexample, witness } = result.rules?.[name] ?? {};
      const run = counterexample ?? witness;
      if (run) assertShows(protocol, cases[index], run);
    }
  }
  return kinds;
}
