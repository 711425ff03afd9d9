import {
  CRASH,
  isWatcher,
  moversOf,
  StepRules,
  type Counterexample,
  type NodeId,
  type State,
  type Step,
} from '@crashstop/core';
import { declaredName, farewellOf } from './farewells.js';
import { exitOf, type Recovery } from './recovery.js';
import type { Errand, Situation } from './situation.js';

/** A situation that a role came to, after leaving the user's type at `exit`. */
export interface Visit {
  readonly exit: string;
  readonly key: string;
  readonly situation: Situation;
}

/** Something else to do there. */
export interface Revision extends Visit {
  readonly errands: readonly Errand[];
}

/** Reads a counterexample of a recovery. Only a change to a situation that it passes through can rule it out. */
export class Inquest {
  /** For each role, the latest first. */
  private readonly visits = new Map<string, Visit[]>();
  private readonly rules: StepRules;
  private readonly state: State;

  constructor(
    private readonly recovery: Recovery,
    private readonly failure: Counterexample,
  ) {
    this.rules = new StepRules(recovery.detailed);
    const states = this.rules.replay(failure.steps) ?? [this.rules.initial];
    this.state = states[states.length - 1];
    failure.steps.slice(0, states.length - 1).forEach((step, index) => {
      for (const role of moversOf(step)) {
        const [from, to] = [index, index + 1].map((at) => this.rules.placeOf(states[at], role) as NodeId);
        const situation = recovery.situationAt(to);
        if (!situation) continue;
        const earlier = this.visits.get(role) ?? [];
        const visit = { exit: earlier[0]?.exit ?? exitOf(from, labelOf(step)), key: recovery.keyAt(to), situation };
        this.visits.set(role, [visit, ...earlier]);
      }
    });
  }

  /** The situations on the way for which something had been decided. */
  decided(): Visit[] {
    return [...this.visits.values()].flat().filter((visit) => this.isDecided(visit));
  }

  /** What might help, the least intrusive first. */
  revisions(): Revision[] {
    const waits = this.waits();
    const servings = waits.map(({ role, errand }) => this.servings(role, errand));
    const all = [
      ...(this.recovery.plan.isSparing ? this.allAtOnce(waits) : []),
      ...servings.flatMap(([first]) => (first?.errands.length === 1 && !isUnaware(first) ? [first] : [])),
      ...waits.flatMap(({ role, errand }) => this.forgettings(errand.peer, role)),
      ...servings.flat(),
      ...[...this.visits.values()].flat().flatMap((visit) => this.otherWays(visit)),
    ];
    const distinct = new Map(
      all.map((revision) => [JSON.stringify([revision.exit, revision.key, revision.errands]), revision]),
    );
    return [...distinct.values()].filter((revision) => !this.isDecided(revision));
  }

  /** Who is waited for, and the errand by which it would release the waiter. */
  private waits(): { role: string; errand: Errand }[] {
    const waits = (this.failure.unread ?? []).map((channel): { role: string; errand: Errand } => {
      const [{ label, payloads, node }] = this.rules.unread(this.state, channel);
      return {
        role: channel.to,
        errand: { kind: 'listen', peer: channel.from, expects: [{ label, payloads, next: node }] },
      };
    });
    const waiters = new Set(this.failure.roles);
    for (const peer of waiters) {
      const action = this.rules.actionOf(this.state, peer);
      if (!action || action.kind === 'choose' || isWatcher(action)) continue;
      waiters.add(action.peer);
      const errand: Errand =
        action.kind === 'send' ? { kind: 'listen', peer, expects: action.branches } : { kind: 'tell', peer };
      waits.push({ role: action.peer, errand });
    }
    return waits;
  }

  /** A role that finished without hearing of any crash can act on one only as a watcher. */
  private servings(role: string, errand: Errand): Revision[] {
    const visits = this.visits.get(role) ?? [];
    if (visits.length === 0) return [];
    const { mute, deaf } = visits[0].situation;
    if ((errand.kind === 'tell' ? mute : deaf).includes(errand.peer)) return [];
    const crashed = this.failure.steps.flatMap((step) => (step.kind === 'crash' ? [step.role] : []));
    const watchings = crashed
      .filter((peer) => peer !== role && !deaf.includes(peer) && this.isOver(role))
      .map((peer): Revision => ({ ...visits[0], errands: [{ kind: 'watch', peer }, errand] }));
    const mayAct = visits.filter((visit) => this.recovery.task.mends === true || !isUnaware(visit));
    const [latest, ...earlier] = mayAct.map((visit): Revision => ({ ...visit, errands: [errand] }));
    return latest ? [latest, ...watchings, ...earlier] : watchings;
  }

  /** A role that has given up and stopped hears out all who wait for it, then tells them: a family as a whole, if it can. */
  private allAtOnce(waits: readonly { role: string; errand: Errand }[]): Revision[] {
    const latest = (role: string): Visit | undefined => this.visits.get(role)?.[0];
    const role = waits
      .map((wait) => wait.role)
      .find((each) => this.isOver(each) && latest(each) && !isUnaware(latest(each) as Visit));
    if (role === undefined) return [];
    const visit = latest(role) as Visit;
    const { mute, deaf } = visit.situation;
    const errands = waits.flatMap((wait) => (wait.role === role ? [wait.errand] : []));
    const listens = errands.filter(({ kind, peer }) => kind === 'listen' && !deaf.includes(peer));
    const waiters = errands.flatMap(({ kind, peer }) => (kind === 'tell' ? [peer] : []));
    const roles = this.recovery.protocol.roles.map(({ name }) => name);
    const families = roles.filter((name) => name !== role && waiters.map(declaredName).includes(declaredName(name)));
    const tells = (peers: readonly string[]): Errand[] =>
      peers.filter((peer) => !mute.includes(peer)).map((peer) => ({ kind: 'tell', peer }));
    return [families, waiters]
      .map((peers) => ({ ...visit, errands: [...listens, ...tells(peers)] }))
      .filter((revision) => revision.errands.length > 1);
  }

  private forgettings(role: string, peer: string): Revision[] {
    return (this.visits.get(role) ?? [])
      .slice(0, 1)
      .map((visit) => ({ ...visit, errands: [{ kind: 'forget', peer }] }));
  }

  private otherWays(visit: Visit): Revision[] {
    const [usual, ...others] = this.recovery.guide.errands(visit.situation);
    return others
      .filter(({ kind, peer }) => kind !== usual.kind || peer !== usual.peer)
      .map((errand) => ({ ...visit, errands: [errand] }));
  }

  private isOver(role: string): boolean {
    return this.rules.actionOf(this.state, role) === undefined;
  }

  /** What follows from a decision counts as decided too. */
  private isDecided({ exit, key, situation }: Visit): boolean {
    return this.recovery.plan.decisions.get(exit)?.has(key) === true || (situation.errands ?? []).length > 0;
  }
}

function isUnaware({ situation }: Visit): boolean {
  return farewellOf(situation.says)?.news === 'finished';
}

function labelOf(step: Step): string {
  return 'label' in step ? step.label : CRASH;
}
