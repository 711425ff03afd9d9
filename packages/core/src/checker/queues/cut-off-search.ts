import { FullSearch } from '../full-search.js';
import type { Questions } from '../goals.js';
import type { Guard } from '../guard.js';
import { NONE, type StepCode } from '../machine.js';
import type { Monitor } from '../monitor.js';
import type { Basis } from '../result.js';
import type { QueueMachine } from './queue-machine.js';

/** The longest queues that are looked at. */
export const MAX_CUT_OFF = 1024;
/** Queues longer than this may well grow for ever, so a search of them gets only so many states. */
export const SHORT_QUEUE = 8;
const LONG_QUEUE_STATES = 1_000_000;

/**
 * The full search of unbounded queues, which stops short of the states where one passes `cutOff`. Such a send is still
 * an edge, out of the graph. So its sender is not stuck, a cycle that passes it over is not fair, and nothing before it
 * is hopeless: whatever is found is there in the whole. If there is no such send, this is the whole.
 */
class CutOffSearch extends FullSearch {
  /** Of the queues in the states that were reached or left out. */
  longest = 0;

  constructor(
    protected override readonly machine: QueueMachine,
    guard: Guard,
    questions: Questions<string>,
    private readonly cutOff: number,
    monitor?: Monitor,
  ) {
    super(machine, guard, questions, monitor);
  }

  override move(step: StepCode, leader: number, leaderPlace: number, follower: number, followerPlace: number): void {
    const length = follower === leader ? 0 : this.machine.lengthOf(follower, followerPlace);
    this.longest = Math.max(this.longest, length);
    if (length > this.cutOff) this.moves.addEdge(NONE, step);
    else super.move(step, leader, leaderPlace, follower, followerPlace);
  }
}

/** Searches unbounded queues again and again, each time with twice the cut-off. */
export class Deepening {
  /** `never-longer` once a search has seen every state; until then, how far the finished searches went. */
  basis: Basis = { kind: 'searched', capacity: 0 };

  constructor(
    private readonly machine: QueueMachine,
    private readonly guard: Guard,
    private readonly minimalUpTo: number,
    /** Is shown each search when it stops, even at a limit. */
    private readonly collect: (search: FullSearch) => void,
    private readonly monitor?: Monitor,
  ) {}

  get isWhole(): boolean {
    return this.basis.kind === 'never-longer';
  }

  get nextCutOff(): number {
    return Math.max(1, 2 * this.basis.capacity);
  }

  /** One more search, of at most `states` states. True if it finished, and another could find more. */
  deepen(questions: Questions<string>, states = Infinity): boolean {
    const { machine, guard, nextCutOff: cutOff } = this;
    if (this.isWhole || cutOff > MAX_CUT_OFF) return false;
    return guard.scoped(() => {
      const search = new CutOffSearch(machine, guard, questions, cutOff, this.monitor);
      try {
        if (!search.finish(this.minimalUpTo, Math.min(states, cutOff > SHORT_QUEUE ? LONG_QUEUE_STATES : Infinity)))
          return false;
      } finally {
        this.collect(search);
      }
      const isWhole = search.complete && search.longest <= cutOff;
      this.basis = isWhole
        ? { kind: 'never-longer', capacity: search.longest }
        : { kind: 'searched', capacity: cutOff };
      return search.longest > cutOff;
    });
  }
}
