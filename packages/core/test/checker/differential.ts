import assert from 'node:assert/strict';
import { checkOnSchedule } from '../../src/checker/check.js';
import { check } from '../../src/checker/index.js';
import type { Schedule } from '../../src/checker/schedule.js';
import type { Property } from '../../src/model/properties.js';
import type { Protocol } from '../../src/model/protocol.js';
import type { Reference } from '../support/reference.js';
import { assertAgrees } from './agreement.js';

type Trial = (protocol: Protocol, reference: Reference, properties: readonly Property[]) => void;

/** Small protocols never get past the full search's head start, so these schedules give it none. */
export const FOCUS_FIRST: Schedule = { fullHeadStart: 0, onePairHeadStart: 0, pace: 0, minimalUpTo: 0 };
export const ONE_PAIR_FIRST: Schedule = { ...FOCUS_FIRST, onePairHeadStart: Infinity };
export const TAKING_TURNS: Schedule = { fullHeadStart: 3, onePairHeadStart: 3, pace: 0.5, minimalUpTo: Infinity };

const onSchedule =
  (schedule: Schedule): Trial =>
  (protocol, reference, properties) => {
    // Coverage keeps a search going, so it is asked for only some of the time.
    const coverage = protocol.nodes.length % 2 === 0;
    const result = checkOnSchedule(protocol, { properties, coverage }, schedule);
    assert.deepEqual([result.limit, result.unusedBranches !== undefined], [null, coverage]);
    assert.deepEqual(Object.keys(result.properties), properties);
    assertAgrees(protocol, result, reference, schedule.minimalUpTo > 0);
  };

/** Each way of running the checker, held to the reference. */
export const TRIALS: Record<string, Trial> = {
  'the full search': (protocol, reference, properties) => {
    const result = check(protocol, { properties, reduction: false });
    assert.equal(result.limit, null);
    assertAgrees(protocol, result, reference, true);
    if (properties.some((property) => reference.holds[property]))
      assert.equal(result.states, reference.vertices.length);
  },
  'the searches of single roles': onSchedule(FOCUS_FIRST),
  'the one-pair search': onSchedule(ONE_PAIR_FIRST),
  'all searches taking turns': onSchedule(TAKING_TURNS),
  'a check cut short': (protocol, reference, properties) => {
    for (const schedule of [FOCUS_FIRST, ONE_PAIR_FIRST, TAKING_TURNS, { ...FOCUS_FIRST, fullHeadStart: Infinity }]) {
      const maxStates = Math.floor(checkOnSchedule(protocol, { properties }, schedule).states * 0.7);
      const result = checkOnSchedule(protocol, { properties, maxStates, coverage: true }, schedule);
      assert.ok(result.states <= maxStates);
      assertAgrees(protocol, result, reference, false);
    }
  },
};
