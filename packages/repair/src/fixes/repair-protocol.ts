import { withAssumptions, type CheckResult, type Property } from '@crashstop/core';
import { textAfter } from '@crashstop/ide';
import { fileOf, withConstants, withText, type ProtocolModel } from '@crashstop/language';
import type { Budget } from '../search/budget.js';
import { findDilemma } from '../search/dilemma.js';
import { compareRanks } from '../search/global-run.js';
import { settle, type Attempt } from '../search/search.js';
import { wrappedEntries } from '../writing/entries.js';
import { clearing, furtherObstacles, type Obstacle } from '../writing/preparation.js';
import { waysToWrite } from '../writing/write.js';
import { describeDecisions } from './decisions.js';
import { Effects } from './effects.js';
import { counterpartIn, followUp, type FollowedUp } from './follow-up.js';
import { Goals } from './goals.js';
import { bestRecoveries, nodesAt, planFor, sizeOf, type Request } from './recoveries.js';

/** A protocol repaired, written and checked again from its new text. */
export interface Repaired extends FollowedUp {
  readonly result: CheckResult;
  readonly goals: Goals;
  /** What still fails, of the goals, once every crash is handled in this way. */
  readonly unmet: readonly Property[];
  /** A repair that breaks any is not to be used. */
  readonly brokenRules: readonly string[];
  /** What it has each role do, a sentence for each. */
  readonly decisions: readonly string[];
  readonly effects: Effects;
}

const MAX_PREPARATIONS = 40;
/** Families of these sizes show each pattern among their members, and are quick to search. */
const TYPICAL_SIZES = [4, 5];
const CHECKED_SIZES = [2, 3, 4, 5];

/** The best repair found. One for a family is worked out at a typical size first, as that tends to hold at every size. */
export function repairProtocol(model: ProtocolModel, request: Request, budget: Budget): Repaired | undefined {
  const sizes = new Set([...model.families.values()].map(({ length }) => length));
  const names = [...model.constants].flatMap(([name, value]) => (sizes.has(value) ? [name] : []));
  if (names.length === 0) return new Repairer(model, request, budget).run();
  const atSize = (size: number): ProtocolModel | undefined => {
    const file = fileOf(model.declaration);
    const values = new Map([...file.constants, ...names.map((name) => [name, size] as const)]);
    return counterpartIn(withConstants(file, values), model);
  };
  /** The repair as it fares at another size, unless it fails there. */
  const carried = (repaired: Repaired, sized: ProtocolModel): Repaired | undefined => {
    const changed = counterpartIn(withText(fileOf(sized.declaration), repaired.text), sized);
    if (!changed) return undefined;
    const goals = new Goals(sized, budget, request.mends);
    const result = goals.check(changed.protocol);
    const isOpen = repaired.result.unsafePlaces.length > 0;
    return isOpen || goals.unmet(result).length + goals.brokenRules(result).length === 0
      ? { ...repaired, goals, result }
      : undefined;
  };
  const misfitOf = (repaired: Repaired): number | undefined =>
    CHECKED_SIZES.find((size) => {
      const sized = atSize(size);
      return sized && !carried(repaired, sized);
    });
  let fitting: Repaired | undefined;
  for (const size of TYPICAL_SIZES) {
    const typical = atSize(size);
    const general = typical && new Repairer(typical, request, budget.part(1 / 2)).run();
    if (!general || !isSound(general)) break;
    const repaired = carried(general, model);
    if (repaired && misfitOf(repaired) === undefined) return repaired;
    fitting ??= repaired;
  }
  const repaired = fitting ?? new Repairer(model, request, budget).run();
  const misfit = repaired && isSound(repaired) ? misfitOf(repaired) : undefined;
  if (!repaired || misfit === undefined) return repaired;
  const caveat = `This repair is for the size that was checked: it does not hold for ${names[0]} = ${misfit}.`;
  return { ...repaired, decisions: [...repaired.decisions, caveat] };
}

export function isSound({ unmet, brokenRules }: Repaired): boolean {
  return unmet.length + brokenRules.length === 0;
}

/** Searches, writes the shortest text that is as good as what it found, and clears the way where none is. */
class Repairer {
  private readonly goals: Goals;
  private best: { readonly repaired: Omit<Repaired, 'decisions'>; readonly rank: number[] } | undefined;

  constructor(
    private readonly original: ProtocolModel,
    private readonly request: Request,
    private readonly budget: Budget,
  ) {
    this.goals = new Goals(original, budget, request.mends);
  }

  run(): Repaired | undefined {
    const { original, request } = this;
    const isUnsafe = (): boolean => (this.best?.rank[0] ?? 1) > 0 && request.at === undefined && !request.mends;
    this.prepareAndTry(original, request);
    const file = fileOf(original.declaration);
    const entries =
      isUnsafe() && file.notation !== 'mpstk' ? wrappedEntries(original).sort((a, b) => a.start - b.start) : [];
    const wrapped = entries.length > 0 ? counterpartIn(withText(file, textAfter(file, entries)), original) : undefined;
    if (wrapped) this.prepareAndTry(wrapped, request);
    if (this.mayNeedMemory()) this.prepareAndTry(original, request, furtherObstacles(original, []));
    if (isUnsafe()) this.prepareAndTry(wrapped ?? original, { ...request, isSilent: true });
    return this.best && { ...this.best.repaired, decisions: describeDecisions(this.best.repaired.effects) };
  }

  /** Where the branches of a choice join, the roles forget which was taken. What follows can move into them. */
  private mayNeedMemory(): boolean {
    const { original, request, budget } = this;
    const isWhole = request.at === undefined && !request.mends && !request.isSilent;
    const fallsShort = isWhole && (this.best?.repaired.unmet.includes('live') ?? true);
    const canMove = fallsShort && original.families.size === 0 && furtherObstacles(original, []).length > 0;
    return canMove && !findDilemma(original.protocol, budget.part(1 / 4)) && !budget.isSpent;
  }

  private prepareAndTry(first: ProtocolModel, start: Request, obstacles = this.tryRecoveries(first, start)): void {
    let [model, request] = [first, start];
    for (let rounds = 0; obstacles.length > 0 && rounds < MAX_PREPARATIONS; rounds++) {
      const file = fileOf(model.declaration);
      const edits = clearing(model, obstacles);
      const cleared = edits.length > 0 ? counterpartIn(withText(file, textAfter(file, edits)), model) : undefined;
      if (!cleared || this.budget.limits.isCancelled?.()) return;
      const { at } = request;
      const before = edits.filter(({ end }) => end <= (at ?? 0));
      const shift = before.reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0);
      [model, request] = [cleared, { ...request, at: at === undefined ? undefined : at + shift }];
      const further = at === undefined && rounds + 1 < MAX_PREPARATIONS ? furtherObstacles(model, obstacles) : [];
      obstacles = further.length > 0 ? further : this.tryRecoveries(model, request);
    }
  }

  /** Gives what stood in the way, unless a text was good enough. */
  private tryRecoveries(model: ProtocolModel, request: Request): readonly Obstacle[] {
    if (request.at !== undefined && nodesAt(model, request.at).size === 0) return [];
    const attempts = bestRecoveries(model, request, this.goals, this.budget);
    const isSmall = (attempt: Attempt): boolean => sizeOf(attempt) <= 1.5 * Math.min(...attempts.map(sizeOf));
    const obstacles: Obstacle[] = [];
    for (const batch of [attempts.filter(isSmall), attempts.filter((attempt) => !isSmall(attempt))]) {
      const found = batch.length > 0 ? this.tryWays(model, request, batch) : [];
      if (!found) return [];
      obstacles.push(...found);
    }
    return obstacles;
  }

  /** Nothing once a text is good enough. */
  private tryWays(model: ProtocolModel, request: Request, attempts: readonly Attempt[]): Obstacle[] | undefined {
    const { goals, budget } = this;
    const here = request.at === undefined ? undefined : nodesAt(model, request.at);
    const ways = attempts.flatMap(({ recovery: { task, plan } }, index) => {
      const part = here && !model.isGlobal ? { ...task, only: new Set(here.keys()) } : undefined;
      const { recovery } = part ? settle(part, planFor(part, plan), ['safe'], budget) : attempts[index];
      // A label that says who crashed is worth a little length.
      const weight = plan.namesCause ? 0.9 : 1;
      return waysToWrite(model, recovery, budget, here && [...here.values()][0]).map((way) => ({
        ...way,
        cost: way.cost * weight,
      }));
    });
    const { recovery, result: promised } = attempts[0];
    const rules = model.protocol.rules?.length ? goals.brokenRules(goals.check(recovery.protocol)) : [];
    const file = fileOf(model.declaration);
    const tried = new Set([file.textDocument.getText()]);
    for (const { text, obstacles } of ways.sort((a, b) => a.cost - b.cost)) {
      const changed = tried.has(text) ? undefined : counterpartIn(withText(file, text), model);
      tried.add(text);
      if (!changed) continue;
      const effects = new Effects(this.original.protocol, changed.protocol, request.like);
      // A role that was to carry on must not be halted instead.
      if (request.like?.length && effects.actions.some((action) => effects.isHalt(action))) continue;
      const result = goals.check(changed.protocol);
      // What is left to do later, or was left out of the search, says nothing against this text.
      const isPartial = here !== undefined || recovery.task.protocol !== model.protocol;
      const judged =
        request.mends && isPartial ? goals.check(withAssumptions(changed.protocol, { maxCrashes: 0 })) : result;
      const mismatches = result.unsafePlaces.filter(({ fault }) => fault.kind !== 'missing-crash-branch');
      const isOpen = here !== undefined && result.unsafePlaces.length > mismatches.length;
      const standing = isOpen ? promised : judged;
      const followed = followUp(this.original, text, budget.limits);
      const rank = [...goals.shortfall(standing), isOpen ? mismatches.length : 0, obstacles.length, followed.newErrors];
      const brokenRules = isOpen ? rules : goals.brokenRules(judged);
      if (!this.best || compareRanks(rank, this.best.rank) < 0)
        this.best = {
          rank,
          repaired: { ...followed, result, goals, unmet: goals.unmet(standing), brokenRules, effects },
        };
      if (compareRanks(rank, [...goals.shortfall(promised), 0, 0, 0]) <= 0) return undefined;
      if (budget.isSpent && rank[0] === 0) break;
    }
    return ways.flatMap((way) => way.obstacles);
  }
}
