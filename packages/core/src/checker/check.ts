import type { Property } from '../model/properties.js';
import type { Protocol } from '../model/protocol.js';
import { Findings } from './findings.js';
import { FullSearch } from './full-search.js';
import { REFUTED_BY } from './goals.js';
import { Guard, untilLimit } from './guard.js';
import { Machine } from './machine.js';
import { ReducedCheck } from './reductions/reduced-check.js';
import type { CheckOptions, CheckResult } from './result.js';
import { SCHEDULE, type Schedule } from './schedule.js';

/** Decides the given properties of a protocol, with a counterexample for each that fails. */
export function check(protocol: Protocol, options: CheckOptions): CheckResult {
  return checkOnSchedule(protocol, options, SCHEDULE);
}

export function checkOnSchedule(protocol: Protocol, options: CheckOptions, schedule: Schedule): CheckResult {
  if (protocol.queues) {
    const unknown = Object.fromEntries(options.properties.map((property) => [property, { verdict: 'unknown' }]));
    return {
      properties: unknown,
      ...undecidedRules(protocol, options),
      unsafePlaces: [],
      states: 0,
      milliseconds: 0,
      limit: 'capacity',
    };
  }
  // A search that meets every unsafe place also meets every move.
  const properties: readonly Property[] = options.coverage ? [...options.properties, 'safe'] : options.properties;
  const guard = new Guard(options);
  const machine = new Machine(protocol);
  const findings = new Findings(properties);
  const full = new FullSearch(machine, guard, properties);

  function collect(): void {
    findings.addUnsafePlaces(full.unsafePlaces());
    for (const property of properties) {
      const run = full.runTo(REFUTED_BY[property]);
      if (run) findings.refute(property, run);
    }
  }

  function search(): void {
    if (options.reduction !== false && !protocol.nodes.some(({ kind }) => kind === 'choose')) {
      if (full.advance(schedule.fullHeadStart)) return;
      collect();
      const reduced = new ReducedCheck(machine, guard, findings, schedule).run();
      while (!reduced.next().done) {
        if (full.advance(schedule.fullHeadStart + schedule.pace * (guard.states - full.size))) return;
      }
      for (const property of properties) if (findings.holds(property)) full.dismiss(property);
    }
    // Past this size any counterexample will do, so a cycle may be taken from a layer that is not finished.
    for (let states = schedule.minimalUpTo; !full.advance(states); states = 8 * full.size) {
      for (const property of properties) if (!findings.isOpen(property)) full.dismiss(property);
      full.analyseLayer();
    }
  }

  const limit = untilLimit(search);
  if (limit === 'states') untilLimit(() => full.analyseLayer());
  collect();
  if (full.complete) for (const property of properties) findings.prove(property);
  return {
    ...findings.report(machine, options.properties),
    ...undecidedRules(protocol, options),
    ...(options.coverage && !findings.isOpen('safe') ? { unusedBranches: machine.unusedBranches() } : {}),
    states: guard.states,
    milliseconds: guard.milliseconds,
    limit: options.properties.some((property) => findings.isOpen(property)) ? limit : null,
  };
}

function undecidedRules({ rules = [] }: Protocol, options: CheckOptions): Pick<CheckResult, 'rules'> {
  if (!options.rules || rules.length === 0) return {};
  return { rules: Object.fromEntries(rules.map(({ name }) => [name, { verdict: 'unknown', unreached: [] }])) };
}
