import { CRASH, isWatcher, reachableNodes, type ActionNode, type Branch, type NodeId } from '@crashstop/core';
import { listOf, quoteLabel } from '@crashstop/language';
import { declaredName, memberOf } from '../search/farewells.js';
import { groupedBy } from '../writing/source.js';
import type { Effect, Effects } from './effects.js';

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

/** What a repair has each role do, a sentence for each decision. */
export function describeDecisions(effects: Effects): string[] {
  const decisions = effects.all.map((effect) => decisionOf(effect, effects));
  const byPlace = groupedBy(decisions, ({ role, occasion, place }) => JSON.stringify([role, occasion, place]));
  const worded = [...byPlace.values()].map((all) => ({
    ...all[0],
    deed: describeDeed({ ...all[0], starts: all.flatMap(({ starts }) => starts) }, effects),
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

/** The roles that a repair sends a fresh label. */
export function toldRoles(effects: Effects): string[] {
  const tellings = effects.actions.filter(
    ({ kind, branches }) => kind === 'send' && effects.isFresh(branches[0].label),
  );
  return [...new Set(tellings.map(({ peer }) => declaredName(peer)))];
}

function decisionOf({ role: name, at, branch: { label, next }, isTail, like }: Effect, effects: Effects): Decision {
  const family = declaredName(name);
  const isKin = declaredName(at.peer) === family;
  const role = !memberOf(name) ? name : isKin ? `a ${family} that learns of it` : `each ${family}`;
  const place = `before ${labelsOf(at.branches.filter((own) => own.label !== CRASH))}`;
  const cue = isTail ? 'After its last message,' : effects.isFresh(label) ? 'Told' : 'Sent';
  const occasion =
    label === CRASH ? `If ${isKin ? `another ${family}` : one(at.peer)} crashes` : `${cue} ${quoteLabel(label)}`;
  return { role, family, occasion, place, starts: [next], like, order: isTail ? 1 : effects.isFresh(label) ? 2 : 0 };
}

function describeDeed({ starts, like, family }: Decision, effects: Effects): string {
  if (like !== undefined) return `carries on as if ${quoteLabel(like)} had arrived`;
  const { nodes } = effects;
  const ahead = reachableNodes(nodes, starts);
  const actions = ahead.flatMap((id) =>
    nodes[id].kind === 'end' || nodes[id].kind === 'choose' ? [] : [{ id, ...(nodes[id] as ActionNode) }],
  );
  const isMessage = ({ label }: Branch): boolean => label !== CRASH && !effects.isFresh(label);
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
    if (effects.isHalt(nodes[action.id] as ActionNode)) return 'halt';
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
    if (kind.startsWith('tell')) errands.push(`tells ${peers} ${labelsOf(all[0].branches)}`);
    else if (kind.startsWith('watch')) watches.push(`stays on as a watcher: if ${one(all[0].peer)} crashes, it `);
    else if (kind === 'halt') loops.push('goes no further, though it never finishes');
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
