import { CRASH, isWatcher, reachableNodes, type ActionNode, type Branch, type NodeId } from '@crashstop/core';
import { listOf, quoteLabel, unguardedReceives } from '@crashstop/language';
import { declaredName, farewellOf, memberOf } from '../search/farewells.js';
import { groupedBy, type Source } from '../writing/source.js';

/** What one role, or the members of one family, do on one occasion. */
interface Decision {
  /** As the sentence names it. */
  readonly role: string;
  readonly family: string;
  /** "If Shop crashes". */
  readonly occasion: string;
  /** "before `paid`", to tell two decisions for one occasion apart. */
  readonly place: string;
  readonly starts: readonly NodeId[];
  readonly like?: string;
  /** Crashes come first, and what follows from them after. */
  readonly order: number;
}

/** What a recovery has each role do, a sentence for each decision. */
export function describeDecisions(source: Source): string[] {
  const byPlace = groupedBy(decisionsOf(source), ({ role, occasion, place }) =>
    JSON.stringify([role, occasion, place]),
  );
  const worded = [...byPlace.values()].map((all) => ({
    ...all[0],
    deed: describeDeed({ ...all[0], starts: all.flatMap(({ starts }) => starts) }, source),
  }));
  const placed = [...groupedBy(worded, ({ role, occasion }) => `${role} ${occasion}`).values()].flatMap((own) => {
    const byDeed = [...groupedBy(own, ({ deed }) => deed).values()];
    return byDeed.map((all) => {
      const places = [...new Set(all.map(({ place }) => place))];
      return { ...all[0], occasion: all[0].occasion + (byDeed.length > 1 ? ` ${listOf(places, 'or', 3)}` : '') };
    });
  });
  placed.sort((a, b) => a.order - b.order);
  return [
    ...groupedBy(
      placed,
      ({ occasion, deed, role, family }) => `${occasion} ${deed} ${role === family || role}`,
    ).values(),
  ].map((all) => {
    const roles = all.map(({ role }) => role);
    return `${all[0].occasion}, ${roles.length > 1 ? 'each of ' : ''}${listOf(roles)} ${all[0].deed}.`;
  });
}

/** The roles that a recovery sends a fresh label. */
export function toldRoles(source: Source): string[] {
  const { protocol } = source.recovery;
  const starts = writtenBranches(source)
    ?.map(({ next }) => next)
    .filter((next) => source.recovery.isBusy(next));
  const nodes = reachableNodes(protocol.nodes, starts ?? protocol.roles.map(({ start }) => start)).map(
    (id) => protocol.nodes[id],
  );
  const tellings = nodes.filter((node) => node.kind === 'send' && farewellOf(node.branches[0].label)) as ActionNode[];
  return [...new Set(tellings.map(({ peer }) => declaredName(peer)))];
}

/** In a global protocol, a quick fix writes one crash branch of a whole recovery, and what hears of it. Nothing if all is written. */
export function writtenBranches({ recovery, model, only }: Source): Branch[] | undefined {
  if (!only || !model.isGlobal) return undefined;
  const { nodes, roles } = recovery.protocol;
  const here = unguardedReceives(model).filter(({ statement }) => statement === only);
  const written = new Set(here.flatMap(({ node }) => recovery.addedAt(node).filter(({ label }) => label === CRASH)));
  for (const { next } of written) {
    const sends = reachableNodes(nodes, recovery.isBusy(next) ? [next] : []).filter((id) => nodes[id].kind === 'send');
    for (const { peer, branches } of sends.map((id) => nodes[id] as ActionNode)) {
      const starts = roles.flatMap(({ name, start }) => (name === peer ? [start] : []));
      for (const branch of reachableNodes(model.protocol.nodes, starts).flatMap((id) => recovery.addedAt(id)))
        if (branch.label === branches[0].label) written.add(branch);
    }
  }
  return [...written];
}

function decisionsOf(source: Source): Decision[] {
  const { recovery, model } = source;
  const { nodes, roles } = recovery.protocol;
  const written = writtenBranches(source);
  return roles.flatMap(({ name, start }) =>
    reachableNodes(model.protocol.nodes, [start]).flatMap((id): Decision[] => {
      const node = nodes[id];
      if (node.kind === 'end' || node.kind === 'choose') return [];
      const added = recovery.addedAt(id);
      const own = node.branches.filter((branch) => !added.includes(branch));
      const family = declaredName(name);
      const role = !memberOf(name)
        ? name
        : declaredName(node.peer) === family
          ? `a ${family} that learns of it`
          : `each ${family}`;
      const peer = declaredName(node.peer) === family ? `another ${family}` : one(node.peer);
      const place = `before ${labelsOf(own.filter(({ label }) => label !== CRASH))}`;
      const branches = added
        .filter((branch) => written?.includes(branch) ?? true)
        .map(({ label, next }): Decision => {
          const like = farewellOf(label) ? undefined : recovery.task.like?.get(id);
          const told = farewellOf(label) ? 'Told' : 'Sent';
          const occasion = label === CRASH ? `If ${peer} crashes` : `${told} ${quoteLabel(source.labelOf(label))}`;
          return { role, family, occasion, place, starts: [next], like, order: farewellOf(label) ? 2 : 0 };
        });
      const tails = own
        .filter(({ next }) => !written && recovery.isBusy(next))
        .map(({ label, next }): Decision => {
          const occasion = label === CRASH ? `If ${peer} crashes` : `After its last message, ${quoteLabel(label)}`;
          return { role, family, occasion, place, starts: [next], order: 1 };
        });
      return [...branches, ...tails];
    }),
  );
}

function describeDeed({ starts, like, family }: Decision, source: Source): string {
  if (like !== undefined) return `carries on as if ${quoteLabel(like)} had arrived`;
  const { nodes } = source.recovery.protocol;
  const ahead = reachableNodes(nodes, starts);
  const actions = ahead.flatMap((id) => (nodes[id].kind === 'end' ? [] : [{ id, ...(nodes[id] as ActionNode) }]));
  const isMessage = ({ label }: Branch): boolean => label !== CRASH && !farewellOf(label);
  const looping = new Set(
    actions.filter(({ id, branches }) =>
      reachableNodes(
        nodes,
        branches.map(({ next }) => next),
      ).includes(id),
    ),
  );
  const kindOf = (action: (typeof actions)[number]): string => {
    if (action.kind === 'send') return `tell ${action.branches[0].label}`;
    if (isWatcher(action)) return `watch ${declaredName(action.peer)}`;
    if (!action.branches.some(isMessage)) return 'wait';
    const alike = actions.filter(
      (other) => other.kind === 'receive' && other.peer === action.peer && looping.has(other) === looping.has(action),
    );
    return `${looping.has(action) ? 'drain' : 'ignore'} ${labelsOf(alike.flatMap(({ branches }) => branches.filter(isMessage)))}`;
  };
  const nameOf = (peer: string, kind: string): string => {
    if (!memberOf(peer)) return peer;
    return `${declaredName(peer) === family ? 'another ' : kind.startsWith('tell') ? '' : 'any '}${declaredName(peer)}`;
  };
  const [watches, errands, loops]: string[][] = [[], [], []];
  for (const [kind, all] of groupedBy(actions, kindOf)) {
    const namesIn = (some: typeof all): string[] => [...new Set(some.map(({ peer }) => nameOf(peer, kind)))];
    const from = (start: NodeId): typeof all => all.filter(({ id }) => reachableNodes(nodes, [start]).includes(id));
    // The members of a family may each have other peers.
    const isTogether = starts.some((start) => namesIn(from(start)).length === namesIn(all).length);
    const peers = listOf(namesIn(all), isTogether ? 'and' : 'or');
    const labels = labelsOf(all.flatMap(({ branches }) => branches.filter(isMessage)));
    if (kind.startsWith('tell')) errands.push(`tells ${peers} ${quoteLabel(source.labelOf(all[0].branches[0].label))}`);
    else if (kind.startsWith('watch')) watches.push(`stays on as a watcher: if ${one(all[0].peer)} crashes, it `);
    else if (kind === 'wait') errands.push(`waits for ${peers} to give up too`);
    else if (kind.startsWith('drain')) loops.push(`takes every ${labels} from ${peers} and never serves it`);
    else errands.push(`ignores ${labels} from ${peers}`);
  }
  const stops = ahead.length > actions.length && loops.length === 0 ? ['stops'] : [];
  const first = [...errands, ...stops];
  const deeds = first.length > 1 ? `${first.slice(0, -1).join(', ')}, and ${first[first.length - 1]}` : first.join('');
  return watches.join('') + [deeds, loops.join(', and ')].filter((part) => part !== '').join(', then ');
}

function labelsOf(branches: readonly Branch[]): string {
  return listOf([...new Set(branches.map(({ label }) => quoteLabel(label)))], 'or', 4);
}

function one(role: string): string {
  return memberOf(role) ? `a ${declaredName(role)} that it waits for` : role;
}
