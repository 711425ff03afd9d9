import type { Property } from '../model/properties.js';
import type { Protocol } from '../model/protocol.js';
import { REFUTED_BY } from './goals.js';
import { Guard, untilLimit } from './guard.js';
import { Machine } from './machine.js';
import type { CheckOptions, CheckResult, PropertyResult } from './result.js';
import { Search } from './search.js';
import { toCounterexample } from './trail.js';

/** Decides the given properties of a protocol, with a counterexample for each that fails. */
export function check(protocol: Protocol, options: CheckOptions): CheckResult {
  const guard = new Guard(options);
  const machine = new Machine(protocol);
  const search = new Search(machine, guard, new Map(options.properties.map((property) => [property, REFUTED_BY[property]])));
  const limit = untilLimit(() => search.advance());
  if (limit === 'states') untilLimit(() => search.analyseLayer());
  const unsafePlaces = [...(options.properties.includes('safe') ? search.faults : [])].map(([fault, state]) => {
    const roles = fault.kind === 'missing-crash-branch' ? [fault.role] : [fault.role, fault.peer];
    return { fault, counterexample: toCounterexample(machine, { trail: search.trailTo(state), loop: [], roles }) };
  });
  const properties: Partial<Record<Property, PropertyResult>> = {};
  for (const property of options.properties) {
    const run = search.refutation(property);
    const counterexample = property === 'safe' ? unsafePlaces[0]?.counterexample : run && toCounterexample(machine, run);
    properties[property] = counterexample ? { verdict: 'fails', counterexample } : { verdict: search.complete ? 'holds' : 'unknown' };
  }
  return { properties, unsafePlaces, states: guard.states, milliseconds: guard.milliseconds, limit };
}
