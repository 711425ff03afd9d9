import { check, PROPERTIES, withAssumptions, type CheckOptions, type Property } from '@crashstop/core';
import { fileOf, withText, type ProtocolModel, type SourceFile } from '@crashstop/language';
import { Candidate, counterpartIn, type Gap } from './candidate.js';
import { ctxInsertions } from '../writing/ctx-branches.js';
import { FreshWords } from '../writing/fresh-words.js';
import { Patched } from '../writing/insertions.js';
import { mpstInsertions } from '../writing/mpst-branches.js';
import { handlersFor, keyOf, withAdditions, type Addition, type Plan, type Policy } from '../search/plan.js';
import { receivesOf, type Receive } from '../search/receives.js';

export interface RepairLimits extends Pick<CheckOptions, 'maxStates' | 'isCancelled'> {
  /** For the whole search. */
  readonly timeoutMs: number;
  /** How many ways to handle all crashes are tried. */
  readonly maxCandidates?: number;
}

/** No one check may take more than this share of the time, so that a large protocol still gets several tries. */
const SHARE_OF_ONE_CHECK = 1 / 4;
/** Even past the deadline, the last candidates are worth a look. */
const LEAST_SHARE = 1 / 20;

/** Filling more gaps than this one by one would use up the time before carrying on, which mostly works, is tried. */
const MAX_PIECEMEAL = 24;

/** Turns plans for one protocol into candidates, within a time budget. */
export class Workbench {
  readonly receives: ReadonlyMap<number, Receive>;
  readonly words: FreshWords;
  /** What is checked: the required properties, and the two without which a repair is no use. */
  readonly properties: readonly Property[];
  /** Those of them that hold when nothing crashes. No crash branch can mend the rest. */
  readonly goals: readonly Property[];
  readonly original: Candidate;
  /** How many candidates have been built. */
  tried = 0;
  private readonly file: SourceFile;
  private readonly deadline: number;

  constructor(
    private readonly model: ProtocolModel,
    private readonly limits: RepairLimits,
  ) {
    this.file = fileOf(model.declaration);
    this.deadline = Date.now() + limits.timeoutMs;
    this.receives = receivesOf(model);
    this.words = new FreshWords(this.file);
    this.properties = PROPERTIES.filter(
      (property) => model.required.includes(property) || property === 'deadlock-free' || property === 'live',
    );
    const crashFree = check(withAssumptions(model.protocol, { maxCrashes: 0 }), this.checkOptions());
    this.goals = this.properties.filter((property) => crashFree.properties[property]?.verdict !== 'fails');
    this.original = new Candidate(
      new Map(),
      new Patched(this.file.textDocument.getText(), []),
      model,
      this.receives,
      () => this.checkOptions(),
    );
  }

  get isSpent(): boolean {
    return Date.now() >= this.deadline || this.limits.isCancelled?.() === true;
  }

  meetsGoals(candidate: Candidate): boolean {
    return this.goals.every((goal) => candidate.holds(goal));
  }

  checkOptions(): CheckOptions {
    const { maxStates, isCancelled, timeoutMs } = this.limits;
    return {
      properties: this.properties,
      maxStates,
      isCancelled,
      timeoutMs: Math.max(
        timeoutMs * LEAST_SHARE,
        Math.min(timeoutMs * SHARE_OF_ONE_CHECK, this.deadline - Date.now()),
      ),
    };
  }

  /** Nothing if the plan cannot be written, or gives a protocol with errors, such as one that cannot be projected. */
  build(plan: Plan): Candidate | undefined {
    const insertions =
      this.file.notation === 'mpstk' ? ctxInsertions(plan, this.words) : mpstInsertions(this.file, plan, this.words);
    if (!insertions) return undefined;
    this.tried++;
    const patched = new Patched(this.file.textDocument.getText(), insertions);
    const model = counterpartIn(withText(this.file, patched.text), this.model);
    return model && new Candidate(plan, patched, model, this.receives, () => this.checkOptions());
  }

  /** Adds the branches that a candidate's farewells call for and, with `allCrashes`, every missing crash branch. */
  complete(start: Candidate, policy: Policy, allCrashes: boolean): Candidate {
    let candidate = start;
    for (let next: Candidate | undefined = start; next;) {
      candidate = next;
      next =
        (allCrashes ? this.fill(candidate, candidate.crashGaps(policy.everywhere), policy) : undefined) ??
        this.acceptFarewells(candidate, policy);
    }
    return candidate;
  }

  private acceptFarewells(candidate: Candidate, policy: Policy): Candidate | undefined {
    const { farewell } = this.words;
    const refusals = this.model.isGlobal ? [] : candidate.refusalsOf(farewell);
    // A receive inside a new branch is written by that branch's handler, which must be told to expect the farewell.
    let { plan } = candidate;
    for (const { node, sender } of refusals) {
      const around = candidate.additionAround(candidate.model.sitesOf(node)[0].statement);
      const current = around && plan.get(keyOf(around));
      if (!current || current.handler.quitters.includes(sender)) continue;
      plan = withAdditions(plan, [
        { ...current, handler: { ...current.handler, quitters: [...current.handler.quitters, sender] } },
      ]);
    }
    if (plan !== candidate.plan) return this.build(plan);
    return this.fill(
      candidate,
      refusals.map(({ node }) => ({ receives: candidate.receivesAt(node), label: farewell })),
      policy,
    );
  }

  /** All gaps at once if that works, else one by one with whatever does. Nothing if none could be filled. */
  private fill(candidate: Candidate, gaps: readonly Gap[], policy: Policy): Candidate | undefined {
    const choices = gaps.map(({ receives, label }) =>
      receives
        .filter((receive) => !candidate.plan.has(keyOf({ receive, label })))
        .flatMap((receive) => handlersFor(receive, policy).map((handler): Addition => ({ receive, label, handler }))),
    );
    const open = choices.filter((additions) => additions.length > 0);
    if (open.length === 0) return undefined;
    const atOnce = this.build(
      withAdditions(
        candidate.plan,
        open.map(([first]) => first),
      ),
    );
    if (atOnce) return atOnce;
    if (open.length > MAX_PIECEMEAL && policy.kind !== 'carry-on') return undefined;
    let current = candidate;
    for (const additions of open) {
      if (additions.some((addition) => current.plan.has(keyOf(addition)))) continue;
      for (const addition of additions) {
        if (this.isSpent) break;
        const next = this.build(withAdditions(current.plan, [addition]));
        if (!next) continue;
        current = next;
        break;
      }
    }
    return current === candidate ? undefined : current;
  }
}
