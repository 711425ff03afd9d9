import { CRASH, withAssumptions, type ActionNode, type NodeId } from '@crashstop/core';
import { fileOf, unguardedReceives, type ProtocolModel } from '@crashstop/language';
import type { AstNode } from 'langium';
import type { Budget } from '../search/budget.js';
import { declaredName } from '../search/farewells.js';
import { compareRanks } from '../search/global-run.js';
import type { Manner, Plan, Task } from '../search/recovery.js';
import { searchRecovery, type Attempt } from '../search/search.js';
import type { Errand } from '../search/situation.js';
import { spanOfNode } from '../writing/draft.js';
import type { Goals } from './goals.js';

export interface Request {
  /** A receive that has one of these labels carries on as after the first that it has. */
  readonly like?: readonly string[];
  /** The offset of the only statement that is to get a crash branch. */
  readonly at?: number;
  /** To mend unexpected labels and deadlocks, in place of adding crash branches. */
  readonly mends?: boolean;
  /** To have the role just stop, whoever that leaves waiting. */
  readonly isSilent?: boolean;
}

/** With more roles that may crash, a label for each cause is too many to read. */
const MAX_NAMED_CAUSES = 5;

/** The recoveries on the model that come closest to the goals, and what they are for. */
export function bestRecoveries(model: ProtocolModel, request: Request, goals: Goals, budget: Budget): Attempt[] {
  const task = taskFor(model, request);
  const causes = new Set(model.protocol.roles.flatMap(({ name, reliable }) => (reliable ? [] : [declaredName(name)])))
    .size;
  const usual = [
    ...(causes > MAX_NAMED_CAUSES ? [] : [{ namesCause: true }]),
    ...(causes > 1 ? [{ namesCause: false }] : []),
  ].flatMap((manner): Manner[] => [manner, { ...manner, isSparing: true }]);
  const draining = model.protocol.queues ? [usual.map((manner) => ({ ...manner, drains: true }))] : [];
  const tiers = request.isSilent ? [[{ namesCause: true, isSilent: true }]] : [usual, ...draining];
  const rank = ({ result }: Attempt): number[] => goals.shortfall(result);
  const attempts: Attempt[] = [];
  for (const manners of tiers) {
    if (attempts.some((attempt) => rank(attempt).every((count) => count === 0))) break;
    for (const manner of manners) {
      const last = attempts.at(-1);
      const isShort = last && rank(last).every((count) => count === 0) && sizeOf(last) <= last.recovery.firstNew + 2;
      if (!(manner.isSparing && isShort))
        attempts.push(searchRecovery(task, manner, goals.properties, budget.part(1 / 4)));
    }
  }
  attempts.sort((a, b) => compareRanks(rank(a), rank(b)));
  return attempts.filter((attempt) => compareRanks(rank(attempt), rank(attempts[0])) === 0);
}

export function sizeOf({ recovery }: Attempt): number {
  return new Set(recovery.merged).size;
}

function taskFor(model: ProtocolModel, { like = [], at, mends }: Request): Task {
  const here = at === undefined ? undefined : nodesAt(model, at);
  const likes = model.protocol.nodes.flatMap((node, id): [NodeId, string][] => {
    const labels = node.kind === 'receive' && (here?.has(id) ?? true) ? node.branches.map(({ label }) => label) : [];
    const label = like.find((each) => labels.includes(each) && each !== CRASH);
    return label === undefined ? [] : [[id, label]];
  });
  // While crash branches are missing, a crash leaves roles waiting whatever else is mended.
  const ignoresCrashes = mends && model.protocol.maxCrashes === null && unguardedReceives(model).length > 0;
  const protocol = ignoresCrashes ? withAssumptions(model.protocol, { maxCrashes: 0 }) : model.protocol;
  return { protocol, like: new Map(likes), mends, only: mends ? new Set() : undefined };
}

/** The part of a plan that is about the crashes that a task handles. */
export function planFor({ protocol, only = new Set() }: Task, plan: Plan): Plan {
  const crashed = [...only].map((id) => (protocol.nodes[id] as ActionNode).peer);
  const isRelevant = ([{ kind, peer }]: readonly Errand[]): boolean => kind !== 'watch' || crashed.includes(peer);
  const decisions = [...plan.decisions].map(
    ([exit, decided]) => [exit, new Map([...decided].filter(([, errands]) => isRelevant(errands)))] as const,
  );
  return { ...plan, decisions: new Map(decisions), accepted: new Map() };
}

export function nodesAt(model: ProtocolModel, offset: number): Map<NodeId, AstNode> {
  const here = unguardedReceives(model).filter(
    ({ statement }) => fileOf(statement) === fileOf(model.declaration) && spanOfNode(statement).start === offset,
  );
  return new Map(here.map(({ node, statement }) => [node, statement]));
}
