import type { Property } from '../model/properties.js';
import type { Fault } from '../semantics/steps.js';
import { REFUTED_BY } from './goals.js';
import type { Machine } from './machine.js';
import type { Basis, CheckResult, PropertyResult } from './result.js';
import type { Search } from './search.js';
import { compareTrails, toCounterexample, type Run, type Trail } from './trail.js';

/** What else holds when a property does. */
const IMPLIES: Partial<Record<Property, readonly Property[]>> = {
  terminating: ['strongly-live'],
  'strongly-live': ['live'],
  live: ['weakly-live', 'deadlock-free'],
};

/** What else a property's counterexample refutes, as it stands. */
const ALSO_REFUTES: Partial<Record<Property, readonly Property[]>> = {
  'deadlock-free': ['terminating', 'live', 'weakly-live'],
  live: ['strongly-live'],
};

/** What the searches of one check have established between them. */
export class Findings {
  private readonly proved = new Set<Property>();
  private readonly refuted = new Map<Property, Run>();
  private readonly faults = new Map<Fault, Trail>();
  /** The only faults that there can be besides, once that is known. */
  private unmetFaults: Set<Fault> | undefined;
  /** Those asked for, and those that help to decide them. */
  private readonly wanted: Set<Property>;

  constructor(
    readonly properties: readonly Property[],
    /** Once one of these fails, the rest are of no interest. */
    private readonly premises: readonly Property[] = [],
  ) {
    this.wanted = new Set(properties);
    if (this.wanted.has('strongly-live')) this.wanted.add('live');
    if (this.wanted.has('terminating')) this.wanted.add('deadlock-free');
  }

  /** `safe` stays open until all unsafe places are known. */
  isOpen(property: Property): boolean {
    if (this.premises.some((premise) => this.fails(premise))) return false;
    return this.wanted.has(property) && !this.proved.has(property) && !this.refuted.has(property);
  }

  fails(property: Property): boolean {
    return property === 'safe' ? this.faults.size > 0 : this.refuted.has(property);
  }

  runAgainst(property: Property): Run | undefined {
    return this.refuted.get(property);
  }

  holds(property: Property): boolean {
    return this.proved.has(property) && (property !== 'safe' || this.faults.size === 0);
  }

  /** Says that everything that could refute an open property has been looked at. */
  prove(property: Property): void {
    if (!this.isOpen(property)) return;
    const implied = new Set([property]);
    for (const holding of implied) {
      this.proved.add(holding);
      for (const weaker of IMPLIES[holding] ?? []) implied.add(weaker);
    }
  }

  /** Keeps the more direct counterexample, and of two equal ones the later. */
  refute(property: Property, run: Run): void {
    const known = this.refuted.get(property);
    if (!known || compareTrails(run.trail, known.trail) <= 0) this.refuted.set(property, run);
    for (const stronger of ALSO_REFUTES[property] ?? []) if (!this.refuted.has(stronger)) this.refute(stronger, run);
  }

  addUnsafePlaces(places: Iterable<[Fault, Trail]>): void {
    for (const [fault, trail] of places) {
      const known = this.faults.get(fault);
      if (!known || compareTrails(trail, known) <= 0) this.faults.set(fault, trail);
      this.unmetFaults?.delete(fault);
    }
    if (this.unmetFaults?.size === 0) this.prove('safe');
  }

  /** Says that no other fault can be reached, so that `safe` is settled once each of these has been. */
  limitFaultsTo(faults: Iterable<Fault>): void {
    this.unmetFaults = new Set([...faults].filter((fault) => !this.faults.has(fault)));
    this.addUnsafePlaces([]);
  }

  /** Takes what a search of real states has met. */
  collect(search: Search): void {
    this.addUnsafePlaces(search.unsafePlaces());
    for (const property of this.properties) {
      const run = search.runTo(REFUTED_BY[property]);
      if (run) this.refute(property, run);
    }
  }

  report(
    machine: Machine,
    asked: readonly Property[],
    basisOf: (property: Property) => Basis | undefined,
  ): Pick<CheckResult, 'properties' | 'unsafePlaces'> {
    const unsafePlaces = [...(asked.includes('safe') ? this.faults : [])]
      .sort(([, a], [, b]) => compareTrails(a, b))
      .map(([fault, trail]) => {
        const roles = fault.kind === 'missing-crash-branch' ? [fault.role] : [fault.role, fault.peer];
        return { fault, counterexample: toCounterexample(machine, { trail, loop: [], cells: [] }, { roles }) };
      });
    const properties: Partial<Record<Property, PropertyResult>> = {};
    for (const property of asked) {
      const run = this.refuted.get(property);
      const counterexample =
        property === 'safe' ? unsafePlaces.at(0)?.counterexample : run && toCounterexample(machine, run);
      const basis = basisOf(property);
      if (counterexample) properties[property] = { verdict: 'fails', counterexample };
      else properties[property] = { verdict: this.holds(property) ? 'holds' : 'unknown', ...(basis && { basis }) };
    }
    return { properties, unsafePlaces };
  }
}
