import type { Property } from '../../model/properties.js';
import type { Findings } from '../findings.js';
import type { Goal, Questions } from '../goals.js';
import type { Guard } from '../guard.js';
import type { Machine } from '../machine.js';
import type { Suspects } from '../proof/proof.js';
import type { Schedule } from '../schedule.js';
import { completeFairly, plainRun } from './fair-run.js';
import { Focus } from './focus.js';
import { LocalLoops } from './local-loops.js';
import { Mentions } from './mentions.js';
import { OnePair } from './one-pair.js';
import { ReducedSearch } from './reduced-search.js';

/** What refutes a property in the graph of {@link OnePair}. */
const REFUTED_BY_ONE_PAIR: Questions = new Map([
  ['deadlock-free', ['deadlock']],
  ['never-terminating', ['halt']],
  ['terminating', ['loop']],
]);

/** The same, and what keeps that graph from proving the property. */
const ASKED_OF_ONE_PAIR: Questions = new Map([
  ...REFUTED_BY_ONE_PAIR,
  ['terminating', ['deadlock', 'loop']],
  ['safe', ['neglect']],
  ['live', ['deadlock', 'neglect']],
  ['weakly-live', ['deadlock', 'neglect']],
]);

/** What refutes a property in the graph of one {@link Focus}. `terminating` also needs deadlock-freedom. */
const REFUTED_IN_FOCUS: Questions = new Map([
  ['safe', ['fault']],
  ['weakly-live', ['doom']],
  ['terminating', ['loop']],
  ['live', ['deadlock', 'starvation']],
]);

/** The kind of cycle that could refute a property behind a cover. A role with no hope starves on a fair run, too. */
const HIDDEN_IN_FOCUS: ReadonlyMap<Property, Goal> = new Map([
  ['weakly-live', 'starvation'],
  ['terminating', 'loop'],
  ['live', 'starvation'],
]);

/** A role or queue whose search is still to come. */
interface Turn {
  readonly root: number;
  readonly questions: Questions;
  readonly covering: boolean;
  readonly states: number;
}

/** Decides properties by small searches. Only `strongly-live` can be left over. */
export class ReducedCheck {
  private readonly mentions: Mentions;
  /** Until it has finished. */
  private onePair: ReducedSearch | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly guard: Guard,
    private readonly findings: Findings,
    private readonly schedule: Schedule,
    private readonly suspects?: Suspects,
  ) {
    this.mentions = new Mentions(machine, guard);
    this.tryPlainRuns();
    const reduction = new OnePair(machine, this.mentions);
    this.onePair = new ReducedSearch(machine, guard, this.stillOpen(ASKED_OF_ONE_PAIR), reduction, true);
  }

  /** Pauses before each search, with the most states that it will take. */
  *run(): Generator<number> {
    const { findings, schedule } = this;
    yield* this.searchEachRoot();
    // Each of these fails only at some role or queue, whose own search would have shown it.
    for (const property of ['safe', 'live', 'weakly-live'] as const) findings.prove(property);
    // So does an endless run, which leaves only a deadlock to spoil `terminating`.
    this.onePair?.dismiss('terminating');
    while (this.onePair) yield* this.advanceOnePair(2 * this.onePair.size + schedule.firstTurn);
    if (!findings.holds('deadlock-free')) return;
    findings.prove('terminating');
    if (findings.isOpen('strongly-live') && this.nobodyIsPassedOver()) findings.prove('strongly-live');
  }

  /** Most protocols that can loop or halt do so in their plainest runs, which a search by crashes comes to late. */
  private tryPlainRuns(): void {
    const { machine, guard, findings } = this;
    for (const crashing of this.schedule.proofWork > 0 ? [false, true] : []) {
      const isWanted = findings.isOpen('never-terminating') || findings.isOpen('terminating');
      const run = isWanted ? plainRun(machine, guard, crashing) : undefined;
      if (!run) continue;
      if (run.loop.length === 0)
        findings.refute('never-terminating', completeFairly(machine, guard, { ...run, cells: [] }));
      else {
        const cells = machine.roles.filter((role) => run.loop.some((step) => machine.involves(step, role)));
        findings.refute('terminating', { ...run, cells });
      }
    }
  }

  private *searchEachRoot(): Generator<number> {
    const { machine, guard, schedule, suspects } = this;
    const turns = machine.waiters.map((root): Turn => {
      const questions = new Map(
        [...REFUTED_IN_FOCUS].filter(([property]) => suspects?.get(property)?.has(root) ?? true),
      );
      return { root, questions, covering: true, states: schedule.firstTurn };
    });
    let focusStates = 0;
    for (const turn of turns) {
      yield* this.advanceOnePair(schedule.onePairHeadStart + schedule.pace * focusStates);
      if (this.stillOpen(turn.questions).size === 0) continue;
      yield turn.states;
      const before = guard.states;
      const again = guard.scoped(() => this.take(turn));
      if (again) turns.push(again);
      focusStates += guard.states - before;
    }
  }

  /** Gives the turn that is still needed: with more states, or without covers if they leave a doubt. */
  private take(turn: Turn): Turn | undefined {
    const questions = this.stillOpen(turn.questions);
    const search = this.searchOf(turn.root, questions, turn.covering);
    if (!this.advance(search, questions, turn.states)) return { ...turn, states: 4 * turn.states };
    const open = this.stillOpen(questions);
    const hidden = [...HIDDEN_IN_FOCUS].filter(([property]) => search.covered && open.has(property));
    const suspected = search.mayHave(hidden.map(([, goal]) => goal));
    const doubts = [...open].filter(([property]) => suspected.some((goal) => goal === HIDDEN_IN_FOCUS.get(property)));
    return doubts.length > 0 ? { ...turn, questions: new Map(doubts), covering: false } : undefined;
  }

  /** Whether no role is blocked all round a cycle, fair or not. */
  private nobodyIsPassedOver(): boolean {
    const { machine, guard } = this;
    if (machine.protocol.queues) return false;
    const loops = new LocalLoops(machine, guard);
    return !machine.roles.some((role) => loops.mayLoopWithout(role) && guard.scoped(() => this.isEverBlocked(role)));
  }

  /** Like a fault, being blocked depends on the places of a role and its peer alone, so the role's own search sees it. */
  private isEverBlocked(role: number): boolean {
    const search = this.searchOf(role, new Map([['strongly-live', ['block']]]), true);
    search.advance();
    return search.runTo(['block']) !== undefined;
  }

  private searchOf(role: number, questions: Questions, covering: boolean): ReducedSearch {
    return new ReducedSearch(
      this.machine,
      this.guard,
      questions,
      new Focus(this.machine, this.mentions, [role]),
      covering,
    );
  }

  private *advanceOnePair(states: number): Generator<number> {
    const { findings, onePair: search } = this;
    if (!search) return;
    for (const property of ASKED_OF_ONE_PAIR.keys()) if (!findings.isOpen(property)) search.dismiss(property);
    if (this.stillOpen(ASKED_OF_ONE_PAIR).size > 0 && Number.isFinite(states)) yield Math.max(0, states - search.size);
    if (!this.advance(search, REFUTED_BY_ONE_PAIR, states)) return;
    this.onePair = undefined;
    if (!search.complete) return;
    findings.prove('deadlock-free');
    findings.prove('never-terminating');
    const open = this.stillOpen(ASKED_OF_ONE_PAIR);
    if (open.size === 0) return;
    const suspected = this.guard.scoped(() => search.mayHave(['loop', 'neglect']));
    if (suspected.includes('neglect')) return;
    findings.prove('safe');
    if (search.runTo(['deadlock'])) return;
    findings.prove('live');
    findings.prove('weakly-live');
    if (!suspected.includes('loop')) findings.prove('terminating');
  }

  /** What a search has found counts even if a limit stops it. */
  private advance(search: ReducedSearch, refutedBy: Questions, states: number): boolean {
    const { machine, guard, findings } = this;
    try {
      return search.advance(states);
    } finally {
      findings.addUnsafePlaces(search.unsafePlaces());
      for (const [property, goals] of refutedBy) {
        const run = search.runTo(goals);
        if (run) findings.refute(property, property === 'live' ? completeFairly(machine, guard, run) : run);
      }
    }
  }

  private stillOpen(questions: Questions): Questions {
    return new Map([...questions].filter(([property]) => this.findings.isOpen(property)));
  }
}
