import { findBranch, isWatcher, sendsAt, type NodeId, type Payload, type TypeGraph } from '../model/types.js';

type Pair = readonly [sub: NodeId, sup: NodeId];

/**
 * The paper's coinductive subtyping on one graph: a subtype sends more labels and receives fewer. The labels
 * of a send are pairs of peer and label, so a subtype may also choose among more peers.
 * Every rule is a conjunction, so a pair holds exactly when no pair that it depends on fails on its own.
 */
export class Subtyping {
  private readonly known = new Map<number, boolean>();

  constructor(private readonly graph: TypeGraph) {}

  isSubtype(sub: NodeId, sup: NodeId): boolean {
    const root = this.key([sub, sup]);
    const assumed = new Set([root]);
    const pending: Pair[] = [[sub, sup]];
    for (let pair = pending.pop(); pair; pair = pending.pop()) {
      const known = this.known.get(this.key(pair));
      if (known || pair[0] === pair[1]) continue;
      const premises = known === false ? undefined : this.premises(pair);
      if (!premises) {
        this.known.set(root, false);
        return false;
      }
      for (const premise of premises) {
        const key = this.key(premise);
        if (!assumed.has(key)) pending.push(premise);
        assumed.add(key);
      }
    }
    for (const key of assumed) this.known.set(key, true);
    return true;
  }

  /** The nearest pair of nodes at which `sub` fails to be a subtype of `sup`; nothing if it is one. */
  firstDifference(sub: NodeId, sup: NodeId): Pair | undefined {
    const pairs = new Map<number, Pair>([[this.key([sub, sup]), [sub, sup]]]);
    for (const pair of pairs.values()) {
      const premises = this.premises(pair);
      if (!premises) return pair;
      for (const premise of premises) pairs.set(this.key(premise), premise);
    }
    return undefined;
  }

  /** Whether values of the types `given` may be used where `expected` are declared. */
  payloadsFit(given: readonly Payload[], expected: readonly Payload[]): boolean {
    const premises: Pair[] = [];
    return comparePayloads(given, expected, premises) && premises.every(([sub, sup]) => this.isSubtype(sub, sup));
  }

  /** Whether they are equal up to unfolding. */
  samePayloads(a: readonly Payload[], b: readonly Payload[]): boolean {
    return this.payloadsFit(a, b) && this.payloadsFit(b, a);
  }

  /** The pairs that must hold for this one to, or nothing if no rule applies. */
  private premises([subId, supId]: Pair): Pair[] | undefined {
    const sub = this.graph[subId];
    const sup = this.graph[supId];
    if (sub.kind === 'end' || sup.kind === 'end') return sub.kind === sup.kind ? [] : undefined;
    if (sub.kind === 'choose' || sup.kind === 'choose') return this.premisesByPeer(subId, supId);
    if (sub.kind !== sup.kind || sub.peer !== sup.peer || (isWatcher(sub) && !isWatcher(sup))) return undefined;
    const sending = sub.kind === 'send';
    const [fewer, more] = sending ? [sup, sub] : [sub, sup];
    const premises: Pair[] = [];
    for (const branch of fewer.branches) {
      const match = findBranch(more, branch.label);
      // Contravariant in sends and covariant in receives: either way, from the side with fewer labels to the other.
      if (!match || !comparePayloads(branch.payloads, match.payloads, premises)) return undefined;
      premises.push(sending ? [match.next, branch.next] : [branch.next, match.next]);
    }
    return premises;
  }

  private premisesByPeer(sub: NodeId, sup: NodeId): Pair[] | undefined {
    const offered = sendsAt(this.graph, sub);
    const premises: Pair[] = [];
    for (const [peer, send] of sendsAt(this.graph, sup)) {
      const match = offered.get(peer);
      if (match === undefined) return undefined;
      premises.push([match, send]);
    }
    return premises.length > 0 ? premises : undefined;
  }

  // Independent of the graph's length, since a graph may grow between questions.
  private key([sub, sup]: Pair): number {
    return sub * 2 ** 26 + sup;
  }
}

/** Compares data payloads on the spot, and leaves pairs of endpoints in `premises`. */
function comparePayloads(subs: readonly Payload[], sups: readonly Payload[], premises: Pair[]): boolean {
  return (
    subs.length === sups.length &&
    subs.every((sub, index) => {
      const sup = sups[index];
      if (sub.kind === 'endpoint' && sup.kind === 'endpoint') return premises.push([sub.node, sup.node]) > 0;
      if (sub.kind === 'endpoint' || sup.kind === 'endpoint' || sub.kind !== sup.kind) return false;
      return sub.name === sup.name || (sub.kind === 'basic' && sub.name === 'int' && sup.name === 'real');
    })
  );
}
