import { CRASH, reachableNodes, type ActionNode } from '@crashstop/core';
import { reactionOf, type Changes, type NewBranch, type StopsAnyway } from '../search/changes.js';
import { declaredName } from '../search/farewells.js';
import { groupedBy, type Source } from './source.js';

/** An `on crash` around all that a role does, or around a whole global protocol. */
export interface Handler {
  /** The role or family whose type it is in; nothing in a global protocol. */
  readonly owner: string | undefined;
  /** The role or family that crashes. */
  readonly crashed: string;
  /** The branches that it stands for. */
  readonly covers: readonly NewBranch[];
  readonly isEmpty: boolean;
}

/** An empty handler takes care of a role's crash wherever, at half of the receives or more, the receiver just stops. */
export function emptyHandlers({ model, recovery }: Source): StopsAnyway {
  const { nodes, roles } = model.protocol;
  const keyOf = (from: string, to: string): string => `${model.isGlobal ? '' : declaredName(to)} ${declaredName(from)}`;
  const votes = new Map<string, number>();
  for (const { name, start } of roles) {
    for (const id of reachableNodes(nodes, [start])) {
      const branch = recovery.addedAt(id).find(({ label }) => label === CRASH);
      if (!branch || recovery.task.like?.has(id)) continue;
      const key = keyOf((nodes[id] as ActionNode).peer, name);
      votes.set(key, (votes.get(key) ?? 0) + (reactionOf(recovery, branch) === 'stops' ? 1 : -1));
    }
  }
  return (from, to) => (votes.get(keyOf(from, to)) ?? -1) >= 0;
}

/** For each role that may crash, the handler that stands for the most statements. A branch that is written out wins. */
export function handlersFor(source: Source, changes: Changes, stopsAnyway: StopsAnyway): Handler[] {
  const ownerOf = ({ to }: NewBranch): string => (source.model.isGlobal ? '' : to);
  const crashes = changes.branches.filter(({ label }) => label === CRASH);
  const groups = groupedBy(crashes, (branch) => `${declaredName(ownerOf(branch))} ${declaredName(branch.from)}`);
  return [...groups.values()].flatMap((branches): Handler[] => {
    const [first] = branches;
    const isEmpty = stopsAnyway(first.from, first.to);
    const fits = (branch: NewBranch): boolean =>
      isEmpty
        ? branch.reaction === 'stops'
        : branch.reaction === 'gives-up' && (!source.model.isGlobal || othersCanLearn(branch, changes));
    const statements = [...groupedBy(branches, ({ place }) => source.siteAt(place).statement).values()];
    const bodiesOf = (copies: readonly NewBranch[]): string[] =>
      isEmpty ? [] : [...new Set(copies.map((branch) => `${ownerOf(branch)} ${branch.handler}`))].sort();
    const eligible = statements.filter(
      (copies) => copies.every(fits) && bodiesOf(copies).length <= new Set(copies.map(ownerOf)).size,
    );
    const alike = [...groupedBy(eligible, (copies) => bodiesOf(copies).join()).values()];
    const covers = alike.sort((a, b) => b.length - a.length).at(0) ?? [];
    const owner = source.model.isGlobal ? undefined : declaredName(first.to);
    return covers.length > 0 || isEmpty
      ? [{ owner, crashed: declaredName(first.from), covers: covers.flat(), isEmpty }]
      : [];
  });
}

/** Projection leaves a role out of a global handler in which its first action is a send. */
function othersCanLearn({ handler, to }: NewBranch, { exchanges }: Changes): boolean {
  const informed = new Set([to]);
  const ids = new Set([handler]);
  for (const id of ids) {
    const { from = to, ways = [] } = exchanges[id] ?? {};
    if (!informed.has(from) && ways.some(({ label }) => label !== CRASH)) return false;
    for (const way of ways) {
      informed.add(way.to);
      ids.add(way.next);
    }
  }
  return true;
}
