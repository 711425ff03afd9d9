import type { Property } from '../../model/properties.js';
import type { Findings } from '../findings.js';
import type { Goal, Questions } from '../goals.js';
import type { Guard } from '../guard.js';
import { RECEIVING, type Machine } from '../machine.js';
import type { Schedule } from '../schedule.js';
import { completeFairly } from './fair-run.js';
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
  ) {
    this.mentions = new Mentions(machine, guard);
    const reduction = new OnePair(machine, this.mentions);
    this.onePair = new ReducedSearch(machine, guard, this.stillOpen(ASKED_OF_ONE_PAIR), reduction, true);
  }

  /** Pauses between searches. */
  *run(): Generator<void> {
    const { machine, guard, findings, schedule } = this;
    // A role whose search with covers leaves a doubt comes back at the end of the queue, to be searched without.
    const queue = machine.waiters.map((role) => ({ role, questions: REFUTED_IN_FOCUS, covering: true }));
    let focusStates = 0;
    for (const { role, questions, covering } of queue) {
      this.advanceOnePair(schedule.onePairHeadStart + schedule.pace * focusStates);
      const before = guard.states;
      const doubts = guard.scoped(() => this.focusOn(role, this.stillOpen(questions), covering));
      if (doubts.size > 0) queue.push({ role, questions: doubts, covering: false });
      focusStates += guard.states - before;
      if (guard.states > before) yield;
    }
    for (const property of ['safe', 'live', 'weakly-live'] as const) findings.prove(property);
    // Without a deadlock, there is a move for as long as somebody waits.
    if (findings.holds('deadlock-free') && machine.roles.some((role) => this.alwaysWaits(role)))
      findings.prove('never-terminating');
    this.onePair?.dismiss('terminating');
    this.advanceOnePair(Infinity);
    if (!findings.holds('deadlock-free')) return;
    findings.prove('terminating');
    if (!findings.isOpen('strongly-live') || machine.protocol.queues) return;
    const loops = new LocalLoops(machine, guard);
    const mayStarve = (role: number): boolean =>
      loops.mayLoopWithout(role) && guard.scoped(() => this.isEverBlocked(role));
    if (!machine.roles.some(mayStarve)) findings.prove('strongly-live');
  }

  private alwaysWaits(role: number): boolean {
    const { unreliable, kind, stopPlace } = this.machine;
    return !unreliable[role] && kind.slice(stopPlace[role] + 1, stopPlace[role + 1]).every((own) => own >= RECEIVING);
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

  private advanceOnePair(states: number): void {
    const { findings, onePair: search } = this;
    if (!search) return;
    for (const property of ASKED_OF_ONE_PAIR.keys()) if (!findings.isOpen(property)) search.dismiss(property);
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

  /** Gives the questions that covering leaves in doubt. */
  private focusOn(role: number, questions: Questions, covering: boolean): Questions {
    if (questions.size === 0) return questions;
    const search = this.searchOf(role, questions, covering);
    this.advance(search, questions, Infinity);
    const open = this.stillOpen(questions);
    const hidden = [...HIDDEN_IN_FOCUS].filter(([property]) => search.covered && open.has(property));
    const suspected = search.mayHave(hidden.map(([, goal]) => goal));
    return new Map([...open].filter(([property]) => suspected.some((goal) => goal === HIDDEN_IN_FOCUS.get(property))));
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
