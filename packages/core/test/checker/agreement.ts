import assert from 'node:assert/strict';
import type { CheckResult, Counterexample } from '../../src/checker/index.js';
import type { Property } from '../../src/model/properties.js';
import type { Protocol } from '../../src/model/protocol.js';
import type { RuleCase } from '../../src/model/rules.js';
import { disarms, hasSeenAll, watchRun } from '../../src/semantics/monitor.js';
import { isMove, moversOf, StepRules, type State, type Step } from '../../src/semantics/steps.js';
import {
  branchKey,
  compareCosts,
  faultKey,
  hopeless,
  pairOf,
  queueKey,
  referenceRule,
  servedBy,
  waitingIn,
  type Cost,
  type Reference,
} from '../support/reference.js';

/** Holds a result to the reference: verdicts, unsafe places, and counterexamples. Only a limit excuses `unknown`. */
export function assertAgrees(
  protocol: Protocol,
  result: CheckResult,
  reference: Reference,
  minimal: boolean,
  allUnused = true,
): void {
  for (const [name, outcome] of Object.entries(result.properties)) {
    const property = name as Property;
    if (outcome.verdict === 'unknown' && result.limit) continue;
    assert.equal(outcome.verdict, reference.holds[property] ? 'holds' : 'fails', property);
    if (outcome.verdict !== 'fails') continue;
    const { counterexample } = outcome;
    const vertex = reference.vertexOf(assertRefutes(protocol, property, counterexample));
    assert.ok(reference.faulty[property].has(vertex), `${property}: the run ends in a faulty state`);
    if (property === 'weakly-live') {
      for (const role of blamedIn(counterexample)) assert.ok(hopeless(reference.vertices, role).includes(vertex));
    }
    const best = reference.vertices.find((candidate) => reference.faulty[property].has(candidate));
    if (minimal) assert.deepEqual(costOf(counterexample), best?.cost, `${property}: the run is minimal`);
  }
  assertUnsafePlaces(protocol, result, reference, minimal);
  assertRules(protocol, result, reference, minimal);
  const unused = result.unusedBranches?.map(({ node, label }) => branchKey(node, label));
  if (unused)
    assert.deepEqual(unused.sort(), [...reference.unused].filter((key) => allUnused || unused.includes(key)).sort());
}

/** A role that is named only for what it leaves unread may itself be fine. */
function blamedIn({ roles, unread = [] }: Counterexample): string[] {
  return [
    ...roles.filter((role) => !unread.some(({ from, to }) => role === to || role === from)),
    ...unread.map(queueKey),
  ];
}

const ruleReferences = new WeakMap<RuleCase, ReturnType<typeof referenceRule>>();

function assertRules(protocol: Protocol, result: CheckResult, reference: Reference, minimal: boolean): void {
  for (const { name, cases } of result.rules ? (protocol.rules ?? []) : []) {
    const outcome = result.rules?.[name];
    assert.ok(outcome);
    for (const rule of cases) if (!ruleReferences.has(rule)) ruleReferences.set(rule, referenceRule(reference, rule));
    const expected = cases.flatMap((rule) => ruleReferences.get(rule) ?? []);
    const unreached = expected.flatMap(({ wasArmed }, index) => (wasArmed ? [] : [index]));
    assert.ok(outcome.unreached.every((index) => unreached.includes(index)));
    if (outcome.verdict === 'unknown' && result.limit) continue;
    assert.equal(outcome.verdict, expected.every(({ holds }) => holds) ? 'holds' : 'fails', name);
    if (minimal || outcome.verdict === 'holds') assert.deepEqual(outcome.unreached, unreached);
    const isPossibly = cases[0].mode === 'possibly';
    if (outcome.verdict === 'holds' && !isPossibly) continue;
    const index = outcome.case as number;
    assert.equal(expected[index].holds, outcome.verdict === 'holds');
    const run = isPossibly ? outcome.witness : outcome.counterexample;
    assert.equal(run === undefined, isPossibly && outcome.verdict === 'fails');
    if (!run) continue;
    assertShows(protocol, cases[index], run);
    const costs = (isPossibly ? [expected[index]] : expected).flatMap(({ cost }) => (cost ? [cost] : []));
    if (minimal) assert.deepEqual(costOf(run), costs.sort(compareCosts)[0], `${name}: the run is minimal`);
  }
}

/** Replays a run that breaks a case of a rule, or bears out a `possibly`. */
export function assertShows(protocol: Protocol, rule: RuleCase, { steps, loopStart }: Counterexample): void {
  const rules = new StepRules(protocol);
  const states = rules.replay(steps);
  assert.ok(states, 'the steps are a run');
  const watches = watchRun(rule, steps);
  if (rule.mode !== 'eventually')
    return assert.deepEqual([watches.findIndex(hasSeenAll), loopStart], [steps.length, null]);
  assert.ok(watches[loopStart ?? steps.length].armed, 'the event is owed');
  if (loopStart === null) return assert.deepEqual(rules.moves(states[steps.length]), []);
  assert.ok(!steps.slice(loopStart).some((step) => disarms(rule, step)), 'the event never comes');
  assertLoops(rules, states.slice(loopStart), steps.slice(loopStart), true);
}

/** Gives the moves that are possible on the way round. */
function assertLoops(rules: StepRules, states: State[], loop: Step[], fair: boolean): Step[] {
  assert.ok(loop.length > 0 && loop.every(isMove));
  assert.deepEqual(states[0], states.at(-1), 'the loop closes');
  const enabled = states.flatMap((state) => rules.moves(state).map(({ step }) => step));
  const taken = new Set(loop.map((step) => pairOf(rules.protocol, step)));
  assert.ok(!fair || enabled.every((step) => taken.has(pairOf(rules.protocol, step))), 'the loop is fair');
  return enabled;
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
export function assertRefutes(protocol: Protocol, property: Property, counterexample: Counterexample): State {
  const { steps, loopStart, roles } = counterexample;
  const rules = new StepRules(protocol);
  const states = rules.replay(steps);
  assert.ok(states, `${property}: the steps are a run`);
  const last = states[steps.length];
  const waiting = waitingIn(rules, last);
  const blamed = blamedIn(counterexample);
  if (property !== 'never-terminating') assert.ok(roles.length > 0, `${property}: some role is named`);
  if (loopStart === null) {
    if (property === 'safe') assert.ok(rules.faults(last).length > 0);
    else if (property === 'weakly-live') assert.ok(blamed.every((role) => waiting.includes(role)));
    else {
      assert.deepEqual(rules.moves(last), [], `${property}: the run ends stuck`);
      const named = [...roles, ...(counterexample.unread ?? []).map(queueKey)];
      assert.ok(blamed.every((role) => waiting.includes(role)) && waiting.every((role) => named.includes(role)));
    }
    return last;
  }
  assert.ok(['live', 'strongly-live', 'terminating'].includes(property));
  const loop = steps.slice(loopStart);
  const able = new Set(assertLoops(rules, states.slice(loopStart), loop, property === 'live').flatMap(servedBy));
  if (property === 'terminating') assert.deepEqual(new Set(roles), new Set(loop.flatMap(moversOf)));
  else
    assert.ok(
      blamed.every((role) => waiting.includes(role) && !able.has(role)),
      `${property}: the roles starve`,
    );
  return last;
}

function costOf({ steps, loopStart }: Counterexample): Cost {
  return [steps.filter((step) => step.kind === 'crash').length, loopStart ?? steps.length];
}
