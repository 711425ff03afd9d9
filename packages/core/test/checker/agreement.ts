import assert from 'node:assert/strict';
import type { CheckResult, Counterexample } from '../../src/checker/index.js';
import type { Property } from '../../src/model/properties.js';
import type { Protocol } from '../../src/model/protocol.js';
import { moversOf, StepRules, type State } from '../../src/semantics/steps.js';
import {
  branchKey,
  compareCosts,
  faultKey,
  hopeless,
  pairOf,
  type Cost,
  type Reference,
} from '../support/reference.js';

/** Holds a result to the reference: verdicts, unsafe places, and counterexamples. Only a limit excuses `unknown`. */
export function assertAgrees(protocol: Protocol, result: CheckResult, reference: Reference, minimal: boolean): void {
  for (const [name, outcome] of Object.entries(result.properties)) {
    const property = name as Property;
    if (outcome.verdict === 'unknown' && result.limit) continue;
    assert.equal(outcome.verdict, reference.holds[property] ? 'holds' : 'fails', property);
    if (outcome.verdict !== 'fails') continue;
    const { counterexample } = outcome;
    const vertex = reference.vertexOf(assertRefutes(protocol, property, counterexample));
    assert.ok(reference.faulty[property].has(vertex), `${property}: the run ends in a faulty state`);
    if (property === 'weakly-live') {
      for (const role of counterexample.roles) assert.ok(hopeless(reference.vertices, role).includes(vertex));
    }
    const best = reference.vertices.find((candidate) => reference.faulty[property].has(candidate));
    if (minimal) assert.deepEqual(costOf(counterexample), best?.cost, `${property}: the run is minimal`);
  }
  assertUnsafePlaces(protocol, result, reference, minimal);
  const unused = result.unusedBranches?.map(({ node, label }) => branchKey(node, label));
  if (unused) assert.deepEqual(unused.sort(), [...reference.unused].sort());
}

function assertUnsafePlaces(protocol: Protocol, result: CheckResult, reference: Reference, minimal: boolean): void {
  const keys = result.unsafePlaces.map(({ fault }) => faultKey(fault));
  if (!result.limit)
    assert.deepEqual(keys.toSorted(), result.properties.safe ? [...reference.faults.keys()].sort() : []);
  const rules = new StepRules(protocol);
  result.unsafePlaces.forEach(({ fault, counterexample }, index) => {
    assert.ok(
      rules
        .faults(assertRefutes(protocol, 'safe', counterexample))
        .map(faultKey)
        .includes(keys[index]),
    );
    assert.deepEqual(
      counterexample.roles,
      fault.kind === 'missing-crash-branch' ? [fault.role] : [fault.role, fault.peer],
    );
    if (minimal) assert.deepEqual(costOf(counterexample), reference.faults.get(keys[index]));
    if (index > 0)
      assert.ok(compareCosts(costOf(result.unsafePlaces[index - 1].counterexample), costOf(counterexample)) <= 0);
  });
}

/** Replays a counterexample by the step rules, and gives the state it ends in. */
export function assertRefutes(
  protocol: Protocol,
  property: Property,
  { steps, loopStart, roles }: Counterexample,
): State {
  const rules = new StepRules(protocol);
  const states = rules.replay(steps);
  assert.ok(states, `${property}: the steps are a run`);
  const last = states[steps.length];
  const waiting = rules.waitingRoles(last);
  if (property !== 'never-terminating') assert.ok(roles.length > 0, `${property}: some role is named`);
  if (loopStart === null) {
    if (property === 'safe') assert.ok(rules.faults(last).length > 0);
    else if (property === 'weakly-live') assert.ok(roles.every((role) => waiting.includes(role)));
    else assert.deepEqual([rules.moves(last), roles], [[], waiting], `${property}: the run ends stuck`);
    return last;
  }
  assert.ok(['live', 'strongly-live', 'terminating'].includes(property) && loopStart < steps.length);
  assert.deepEqual(states[loopStart], last, `${property}: the loop closes`);
  const loop = steps.slice(loopStart);
  const movers = new Set(loop.flatMap(moversOf));
  const enabled = states.slice(loopStart).flatMap((state) => rules.moves(state).map(({ step }) => step));
  const able = new Set(enabled.flatMap(moversOf));
  if (property === 'terminating') assert.deepEqual(new Set(roles), movers);
  else
    assert.ok(
      roles.every((role) => waiting.includes(role) && !able.has(role)),
      `${property}: the roles starve`,
    );
  const taken = new Set(loop.map(pairOf));
  if (property === 'live')
    assert.ok(
      enabled.every((step) => taken.has(pairOf(step))),
      'the loop is fair',
    );
  return last;
}

function costOf({ steps, loopStart }: Counterexample): Cost {
  return [steps.filter((step) => step.kind === 'crash').length, loopStart ?? steps.length];
}
