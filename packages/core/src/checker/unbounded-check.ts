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
  /** The next capacity to borrow verdicts from. */
  private lessRoom: number;

  constructor(
    private readonly job: Job,
    private readonly findings: Findings,
  ) {
    const { machine, guard, schedule } = job;
    this.lessRoom = machine.protocol.queues?.volatile ? Infinity : 0;
    this.deepening = new Deepening(machine as QueueMachine, guard, schedule.minimalUpTo, (search) =>
      findings.collect(search),
    );
  }

  basisOf(property: Property): Basis | undefined {
    return this.findings.fails(property) ? undefined : (this.borrowed.get(property) ?? this.deepening.basis);
  }

  run(): void {
    const { findings, deepening } = this;
    this.searchCheaply(2);
    this.borrowUpTo(USUAL_ROOM);
    if (this.borrowed.size === 0) this.searchCheaply(SHORT_QUEUE);
    while (this.isUndecided) {
      const isPromising = deepening.deepen(questionsOf(this.undecided()));
      this.borrowUpTo(deepening.basis.capacity);
      if (!isPromising && this.isUndecided) throw new LimitReached('capacity');
    }
    if (deepening.isWhole) for (const property of findings.properties) findings.prove(property);
  }

  /** It asks what is decided too, for more unsafe places and more direct counterexamples. */
  private searchCheaply(capacity: number): void {
    const { job, findings, deepening } = this;
    const everything = questionsOf(findings.properties);
    while (deepening.nextCutOff <= capacity && deepening.deepen(everything, job.schedule.fullHeadStart));
  }

  private get isUndecided(): boolean {
    return !this.deepening.isWhole && this.undecided().length > 0;
  }

  private undecided(): Property[] {
    return this.findings.properties.filter(
      (property) => this.findings.isOpen(property) && !this.findings.fails(property),
    );
  }

  private borrowUpTo(most: number): void {
    const { job, findings } = this;
    while (this.lessRoom <= most && this.isUndecided) {
      const capacity = this.lessRoom;
      this.lessRoom = decideWithRoomFor(capacity, job, findings) ? Infinity : Math.max(1, 2 * capacity);
      for (const property of findings.properties) {
        if (findings.holds(property)) this.borrowed.set(property, { kind: 'safe-and-live', capacity });
      }
    }
  }
}
