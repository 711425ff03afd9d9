import {
  CRASH,
  findBranch,
  isWatcher,
  reachableNodes,
  type ActionNode,
  type Branch,
  type NodeId,
  type Protocol,
  type TypeNode,
} from '@crashstop/core';
import { farewellLabel, farewellOf, memberOf } from './farewells.js';
import { representatives } from './merging.js';
import { Guide, keyOf, parted, usualWays, type Errand, type Situation } from './situation.js';

/** What is to be repaired. */
export interface Task {
  readonly protocol: Protocol;
  /** For some receives, the label whose branch a new one goes on like. At any other the role gives up. */
  readonly like?: ReadonlyMap<NodeId, string>;
  /** The receives that get a crash branch. Absent, all that need one. */
  readonly only?: ReadonlySet<NodeId>;
  /** Whether a role may also take a label of the user's that it did not expect, and say that it has finished. */
  readonly mends?: boolean;
}

/** How every role gives up. */
export interface Manner {
  /** Whether a role passes on who crashed. If not, it says only that it gives up, which needs fewer labels. */
  readonly namesCause: boolean;
  /** Whether a role that has told a peer still reads what that peer sends, as it may have to over queues. */
  readonly drains?: boolean;
  /** Whether a role does only what a counterexample has shown to be needed, in place of what its type suggests. */
  readonly isSparing?: boolean;
  /** Whether a role just stops, whoever that leaves waiting. That is always safe. */
  readonly isSilent?: boolean;
}

export interface Plan extends Manner {
  /** What to do in place of what the role's type suggests: by the branch at which it left that type, then by situation. */
  readonly decisions: ReadonlyMap<string, ReadonlyMap<string, readonly Errand[]>>;
  /** The further branches that receives have been found to need, by {@link Recovery.keyAt}. */
  readonly accepted: ReadonlyMap<string, readonly Branch[]>;
}

/** Past this, the plan is the wrong one. */
const MAX_SITUATIONS = 10_000;

/** A plan carried out. The user's nodes keep their ids and gain branches; the nodes after them are new. */
export class Recovery {
  readonly firstNew: NodeId;
  /** With a node for each situation. */
  readonly detailed: Protocol;
  /** With the new nodes that go on alike merged. Its runs are those of `detailed`. */
  readonly protocol: Protocol;
  /** For each node of `detailed`, the one that stands for it in `protocol`. */
  readonly merged: readonly NodeId[];
  readonly guide: Guide;
  /** False if it grew too large, and was cut short. */
  readonly isWhole: boolean;
  /** For each label that a role tells its peers, the labels and crashes that make it do so. */
  private readonly reasons = new Map<string, Set<string>>();
  private readonly situations: { readonly situation: Situation; readonly key: string; readonly exit: string }[] = [];
  private readonly ids = new Map<string, NodeId>();
  private readonly unreliable: ReadonlySet<string>;

  constructor(
    readonly task: Task,
    readonly plan: Plan,
  ) {
    const { nodes: original, roles } = task.protocol;
    this.firstNew = original.length;
    this.guide = new Guide(original);
    this.unreliable = new Set(roles.filter(({ reliable }) => !reliable).map(({ name }) => name));
    const nodes = [...original];
    for (const { name, start } of roles)
      for (const id of reachableNodes(original, [start])) nodes[id] = this.extended(name, id);
    for (const { situation, key, exit } of this.situations) {
      const decided = plan.decisions.get(exit)?.get(key);
      const hasRoom = this.situations.length <= MAX_SITUATIONS;
      nodes.push(hasRoom ? this.nodeFor(decided ? { ...situation, errands: decided } : situation, key, exit) : END);
    }
    nodes.forEach((node, id) => (nodes[id] = this.detectingOnce(node, nodes)));
    this.isWhole = this.situations.length <= MAX_SITUATIONS;
    this.detailed = { ...task.protocol, nodes };
    const merged = (this.merged = representatives(
      nodes.map((node, id) =>
        id < this.firstNew && node.kind !== 'end' ? `${id}` : shapeOf(node, this.situationAt(id)?.role),
      ),
      nodes.map((node) => (node.kind === 'end' ? [] : node.branches.map(({ next }) => next))),
    ));
    const rewired = (node: TypeNode): TypeNode =>
      node.kind === 'end'
        ? node
        : { ...node, branches: node.branches.map((branch) => ({ ...branch, next: merged[branch.next] })) };
    this.protocol = { ...task.protocol, nodes: nodes.map(rewired) };
  }

  situationAt(node: NodeId): Situation | undefined {
    return this.situations[node - this.firstNew]?.situation;
  }

  /** Names a node of `detailed` in a way that holds for other plans too. */
  keyAt(node: NodeId): string {
    return node < this.firstNew ? `${node}` : this.situations[node - this.firstNew].key;
  }

  /** The branches that one of the user's nodes has gained. */
  addedAt(node: NodeId): readonly Branch[] {
    const [before, after] = [this.task.protocol.nodes[node], this.protocol.nodes[node]];
    return before.kind === 'end' || after.kind === 'end' ? [] : after.branches.slice(before.branches.length);
  }

  /** Whether a node is new, and more than an end. */
  isBusy(node: NodeId): boolean {
    return this.situationAt(node) !== undefined && this.protocol.nodes[node].kind !== 'end';
  }

  /** The most telling farewell that is true whenever this one is sent. */
  sharpest(label: string): string {
    const reasons = new Set([label]);
    for (const reason of reasons) for (const earlier of this.reasons.get(reason) ?? []) reasons.add(earlier);
    const causes = [...reasons].filter((reason) => farewellOf(reason)?.news !== 'gaveUp');
    return causes.length === 1 && farewellOf(causes[0]) ? causes[0] : label;
  }

  private extended(role: string, id: NodeId): TypeNode {
    const node = this.task.protocol.nodes[id];
    if (node.kind === 'end' || node.kind === 'choose') return node;
    const finished: Situation = { role, says: farewellLabel('finished', role), at: [], mute: [], deaf: [] };
    const aware = parted({ ...finished, says: farewellLabel('crashed', node.peer) }, node.peer);
    const own = node.branches.map((branch) =>
      this.task.protocol.nodes[branch.next].kind === 'end'
        ? { ...branch, next: this.idOf(branch.label === CRASH ? aware : finished, exitOf(id, branch.label)) }
        : branch,
    );
    const model = own.find(({ label }) => label === this.task.like?.get(id));
    const further = node.kind === 'receive' ? this.further(node, `${id}`, this.task.only?.has(id) ?? true) : [];
    const added = further.map(({ label, payloads }) => ({
      label,
      payloads,
      next:
        model && !farewellOf(label) ? model.next : this.idOf(this.givingUp(finished, node, label), exitOf(id, label)),
    }));
    return { ...node, branches: [...own, ...added] };
  }

  /** A role that has just found a peer crashed need not find that again. */
  private detectingOnce(node: TypeNode, nodes: readonly TypeNode[]): TypeNode {
    if (node.kind !== 'receive') return node;
    const past = (id: NodeId, seen: readonly NodeId[] = []): NodeId => {
      const next = nodes[id];
      const isAgain = id >= this.firstNew && next.kind === 'receive' && next.peer === node.peer && !seen.includes(id);
      const detection = isAgain ? findBranch(next, CRASH) : undefined;
      return detection ? past(detection.next, [...seen, id]) : id;
    };
    const branches = node.branches.map((branch) =>
      branch.label === CRASH ? { ...branch, next: past(branch.next) } : branch,
    );
    return { ...node, branches };
  }

  /** The branches that a receive lacks, with `crash` last. Under a budget, only the checker can tell if it needs that. */
  private further(node: ActionNode, key: string, mayGuard = true): Branch[] {
    const accepted = this.plan.accepted.get(key) ?? [];
    const isExposed = this.task.protocol.maxCrashes === null && this.unreliable.has(node.peer);
    const guards = mayGuard && (isExposed || accepted.some(({ label }) => label === CRASH));
    return [
      ...accepted.filter(({ label }) => label !== CRASH).sort((a, b) => (a.label < b.label ? -1 : 1)),
      ...(guards ? [{ label: CRASH, payloads: [], next: 0 }] : []),
    ].filter(({ label }) => !findBranch(node, label));
  }

  private givingUp(finished: Situation, { peer, branches }: ActionNode, label: string): Situation {
    const reason = label === CRASH ? farewellLabel('crashed', peer) : label;
    const news = farewellOf(reason);
    const says = this.plan.namesCause && news?.news === 'crashed' ? reason : farewellLabel('gaveUp', finished.role);
    this.reasons.set(says, (this.reasons.get(says) ?? new Set<string>()).add(reason));
    const situation = { ...finished, says, at: this.plan.isSilent || this.plan.isSparing ? [] : usualWays(branches) };
    if (!news) return situation;
    // Telling a dead member with all the others is harmless, and lets one handler serve the whole family.
    if (label === CRASH) return memberOf(peer) ? this.bereaved(situation, peer) : parted(situation, peer);
    if (this.plan.drains) return parted(situation, peer, 'deaf');
    return news.news === 'crashed' ? parted(parted(situation, peer), news.about) : parted(situation, peer);
  }

  /** A send to the dead is just lost. So a crash need be remembered only if the role would wait for that peer again. */
  private bereaved(situation: Situation, peer: string): Situation {
    return this.guide.speaksNext(peer, situation.at) ? parted(situation, peer) : situation;
  }

  private idOf(unadvanced: Situation, from: string): NodeId {
    const situation = this.guide.advanced(unadvanced);
    const key = keyOf(situation);
    // Roles that left at different places share their situations, unless something was decided for one of the places.
    const exit = this.plan.decisions.has(from) ? from : '';
    let id = this.ids.get(exit + key);
    if (id === undefined) {
      id = this.firstNew + this.situations.push({ situation, key, exit }) - 1;
      this.ids.set(exit + key, id);
    }
    return id;
  }

  private nodeFor(before: Situation, key: string, exit: string): TypeNode {
    const [errand, ...errands] = before.errands?.length ? before.errands : this.guide.errands(before).slice(0, 1);
    if (!errand) return END;
    const { kind, peer } = errand;
    const situation = { ...before, errands };
    const step = (label: string, after: Situation): Branch[] => [{ label, payloads: [], next: this.idOf(after, exit) }];
    if (kind === 'forget') return this.nodeFor(this.guide.advanced(parted(situation, peer)), key, exit);
    if (kind === 'tell') {
      const after = parted(situation, peer, this.plan.drains ? 'mute' : undefined);
      return { kind: 'send', peer, branches: step(situation.says, after) };
    }
    if (kind === 'listen') return this.listening(situation, errand, key, exit);
    const isNews = farewellOf(situation.says)?.news === 'finished';
    const says = isNews ? farewellLabel('crashed', peer) : situation.says;
    return { kind: 'receive', peer, branches: step(CRASH, parted({ ...situation, says }, peer)) };
  }

  private listening(situation: Situation, { peer, expects = [] }: Errand, key: string, exit: string): ActionNode {
    const receives = this.guide.receivesFrom(situation, peer).filter((receive) => !isWatcher(receive));
    const inTurn = receives.flatMap(({ branches }) => branches).filter(({ label }) => label !== CRASH);
    const known = [...inTurn, ...expects];
    const all = [...known, ...this.further({ kind: 'receive', peer, branches: known }, key)];
    const after = ({ label, next }: Branch): Situation => {
      if (label === CRASH && inTurn.length === 0) {
        const heard = all.find((branch) => branch.label !== CRASH && !farewellOf(branch.label));
        return heard && heard.next !== situation.overheard ? after(heard) : parted(situation, peer);
      }
      if (label === CRASH) return this.bereaved({ ...situation, at: usualWays(inTurn) }, peer);
      if (farewellOf(label)) return parted(situation, peer, this.plan.drains ? 'deaf' : undefined);
      const at = usualWays(inTurn.filter((branch) => branch.label === label));
      return at.length > 0 ? { ...situation, at } : { ...situation, overheard: next };
    };
    const branches = all
      .filter((branch) => all.find(({ label }) => label === branch.label) === branch)
      .map((branch) => ({ ...branch, next: this.idOf(after(branch), exit) }));
    return { kind: 'receive', peer, branches };
  }
}

const END: TypeNode = { kind: 'end' };

/** Names the branch at which a role leaves the user's type. */
export function exitOf(node: NodeId, label: string): string {
  return `${node} ${label}`;
}

function shapeOf(node: TypeNode, role: string | undefined): string {
  if (node.kind === 'end' || node.kind === 'choose') return node.kind;
  return JSON.stringify([role, node.kind, node.peer, node.branches.map(({ label, payloads }) => [label, payloads])]);
}
