import type { Property } from '../model/properties.js';
import type { Findings } from './findings.js';
import { questionsOf } from './goals.js';
import { LimitReached } from './guard.js';
import { decideWithRoomFor, type Job } from './property-check.js';
import type { Basis } from './result.js';
import { Deepening, SHORT_QUEUE } from './queues/cut-off-search.js';
import type { QueueMachine } from './queues/queue-machine.js';

/** Capacities up to this are tried before any long search, as they can be decided with reductions. */
const USUAL_ROOM = 4;

/**
 * Decides what it can about unbounded queues. A property fails by a real run. It holds if the queues turn out to stay
 * short, or by the argument of `borrowVerdicts`.
 */
export class UnboundedCheck {
  private readonly deepening: Deepening;
  private readonly borrowed = new Map<Property, Basis>();

  constructor(
    private readonly job: Job,
    private readonly findings: Findings,
  ) {
    const { machine, guard, schedule } = job;
    this.deepening = new Deepening(machine as QueueMachine, guard, schedule.minimalUpTo, (search) =>
      findings.collect(search),
    );
  }

  basisOf(property: Property): Basis | undefined {
    return this.findings.fails(property) ? undefined : (this.borrowed.get(property) ?? this.deepening.basis);
  }

  run(): void {
    const { job, findings, deepening } = this;
    // While it is cheap, longer queues are searched for more unsafe places and more direct counterexamples as well.
    const everything = questionsOf(findings.properties);
    while (deepening.nextCutOff <= SHORT_QUEUE && deepening.deepen(everything, job.schedule.fullHeadStart));
    let less = job.machine.protocol.queues?.volatile ? Infinity : 0;
    while (!deepening.isWhole && this.undecided().length > 0) {
      if (less <= Math.max(USUAL_ROOM, deepening.basis.capacity)) {
        less = this.borrowFrom(less) ? Infinity : Math.max(1, 2 * less);
      } else if (!deepening.deepen(questionsOf(this.undecided())) && !deepening.isWhole) {
        if (this.undecided().length > 0) throw new LimitReached('capacity');
      }
    }
    if (deepening.isWhole) for (const property of findings.properties) findings.prove(property);
  }

  private undecided(): Property[] {
    return this.findings.properties.filter(
      (property) => this.findings.isOpen(property) && !this.findings.fails(property),
    );
  }

  private borrowFrom(capacity: number): boolean {
    const isLast = decideWithRoomFor(capacity, this.job, this.findings);
    for (const property of this.findings.properties) {
      if (this.findings.holds(property)) this.borrowed.set(property, { kind: 'safe-and-live', capacity });
    }
    return isLast;
  }
}
