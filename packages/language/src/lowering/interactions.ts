import { CRASH, type Branch, type GlobalPoint, type NodeId } from '@crashstop/core';
import type { AstNode } from 'langium';
import * as ast from '../generated/ast.js';
import { UNBOUND } from '../problems/bindings.js';
import type { Problem } from '../problems/problem.js';
import { deciderProblem, flowProblem, headProblems } from './choice-rules.js';
import {
  END,
  UNGUARDED,
  type ChoicePoint,
  type Flow,
  type ForkPoint,
  type HandlerEntry,
  type MessagePoint,
  type PointId,
} from './flow.js';
import type { Site } from './sites.js';

/** A branch whose first message is being looked for. */
interface Descent {
  readonly choice: PointId;
  readonly branch: ChoicePoint['branches'][number];
  readonly outer: Descent | undefined;
  /** The forks that were passed on the way, the innermost first. */
  readonly forks: readonly ForkPoint[];
}

/**
 * Turns control flow into a graph of interactions: jumps vanish, and each choice becomes one node whose branches are the
 * first messages of its blocks. This is where unguarded recursion and ill-formed choices show.
 */
export class Interactions {
  readonly points: GlobalPoint[] = [{ kind: 'end' }];
  readonly sites: (Site | undefined)[] = [undefined];
  /** For each interaction of a local type, the role whose type it is. */
  readonly owners: (string | undefined)[] = [undefined];
  readonly problems: Problem[] = [];
  readonly usedHandlers = new Set<AstNode>();
  private readonly ids = new Map<PointId, NodeId>([
    [END, 0],
    [UNGUARDED, 0],
  ]);
  private readonly landings = new Map<PointId, PointId>();
  private pending: PointId[] = [];

  constructor(private readonly flow: Flow) {}

  /** Resolves all that follows from `start`, and returns its node. */
  resolve(start: PointId): NodeId {
    const id = this.nodeAt(start);
    for (const point of this.pending) this.fill(point);
    this.pending = [];
    return id;
  }

  private nodeAt(point: PointId): NodeId {
    const landing = this.skipJumps(point);
    let id = this.ids.get(landing);
    if (id === undefined) {
      id = this.points.push({ kind: 'end' }) - 1;
      this.ids.set(landing, id);
      this.pending.push(landing);
    }
    return id;
  }

  private fill(at: PointId): void {
    const id = this.ids.get(at) as NodeId;
    const point = this.flow.points[at] as MessagePoint | ChoicePoint | ForkPoint;
    if (point.kind === 'fork') {
      const [loop, after] = [this.nodeAt(point.loop), this.nodeAt(point.after)];
      this.points[id] = { kind: 'fork', looping: point.looping, loop, after };
      return;
    }
    const heads = point.kind === 'message' ? [point] : this.headsOf(at, point);
    const byReceiver = new Map<string, MessagePoint[]>();
    for (const head of heads) if (!byReceiver.get(head.to)?.push(head)) byReceiver.set(head.to, [head]);
    if (byReceiver.size === 1) this.fillInteraction(id, point, heads);
    if (byReceiver.size <= 1) return;
    const branches = [...byReceiver].map(([label, messages]): Branch => {
      const next = this.points.push({ kind: 'end' }) - 1;
      this.fillInteraction(next, messages.length === 1 ? messages[0] : point, messages);
      return { label, payloads: [], next };
    });
    this.points[id] = { kind: 'choose', from: heads[0].from, branches };
    this.owners[id] = heads[0].owner;
    const messages = new Map([...byReceiver].map(([receiver, [{ origin }]]) => [receiver, origin]));
    this.sites[id] = { statement: point.origin, messages, bindings: point.bindings ?? UNBOUND };
  }

  private fillInteraction(id: NodeId, statement: MessagePoint | ChoicePoint, heads: readonly MessagePoint[]): void {
    const { from, to, owner } = heads[0];
    const branches = heads.map(({ label, payloads, next }) => ({ label, payloads, next: this.nodeAt(next) }));
    const messages = new Map(heads.map(({ label, origin }) => [label, origin]));
    const handler = messages.has(CRASH) ? undefined : innermostHandler(heads);
    if (handler) {
      branches.push({ label: CRASH, payloads: [], next: this.nodeAt(handler.start) });
      messages.set(CRASH, handler.origin);
      this.usedHandlers.add(handler.origin);
    }
    this.points[id] = { kind: 'interaction', from, to, branches, handled: handler !== undefined };
    this.owners[id] = owner;
    this.sites[id] = { statement: statement.origin, messages, bindings: statement.bindings ?? UNBOUND };
  }

  private skipJumps(start: PointId): PointId {
    const passed = new Set<PointId>();
    let at = start;
    for (
      let point = this.flow.points[at];
      point.kind === 'jump' && !this.landings.has(at);
      point = this.flow.points[at]
    ) {
      passed.add(at);
      if (passed.has(point.to)) {
        this.reportUnguarded([...passed]);
        this.landings.set(at, UNGUARDED);
      } else {
        at = point.to;
      }
    }
    const landing = this.landings.get(at) ?? at;
    for (const jump of passed) this.landings.set(jump, landing);
    return landing;
  }

  private headsOf(at: PointId, choice: ChoicePoint): MessagePoint[] {
    const heads: MessagePoint[] = [];
    const entered = new Set([at]);
    const descend = (into: PointId, forks: Descent['forks'], outer?: Descent): Descent[] =>
      (this.flow.points[into] as ChoicePoint).branches
        .map((branch) => ({ choice: into, branch, outer, forks }))
        .reverse();
    const pending = descend(at, []);
    for (let descent = pending.pop(); descent; descent = pending.pop()) {
      let { forks } = descent;
      let landing = this.skipJumps(descent.branch.start);
      let point = this.flow.points[landing];
      for (; point.kind === 'fork' && !forks.includes(point); point = this.flow.points[landing]) {
        forks = [point, ...forks];
        landing = this.skipJumps(point.loop);
      }
      if (point.kind === 'message') heads.push(this.forkedAfter(point, forks));
      else if (point.kind !== 'choice') this.reportNoMessage(descent, choice);
      else if (entered.has(landing)) this.reportRevisit(descent, landing, choice);
      else {
        entered.add(landing);
        const problem = deciderProblem(point, choice);
        if (problem) this.problems.push(problem);
        else for (const inner of descend(landing, forks, descent)) pending.push(inner);
      }
    }
    const valid = heads.filter(({ invalid }) => !invalid);
    for (const problem of headProblems(valid, choice)) this.problems.push(problem);
    return heads;
  }

  /** A branch starts with its message, so the roles that go past an endless loop at its start do so just after that. */
  private forkedAfter(message: MessagePoint, forks: readonly ForkPoint[]): MessagePoint {
    if (forks.length === 0) return message;
    const forked = (start: PointId): PointId => forks.reduce((loop, fork) => this.flow.add({ ...fork, loop }), start);
    const handler = message.handler && { ...message.handler, start: forked(message.handler.start) };
    return { ...message, next: forked(message.next), handler };
  }

  private reportNoMessage({ branch }: Descent, { at, bindings }: ChoicePoint): void {
    if (this.skipJumps(branch.start) === UNGUARDED) return;
    const message = `This branch has no message. Start it with one from ${at ?? 'the role that chooses'}, so that the branches can be told apart.`;
    this.problems.push(flowProblem('ill-formed-choice', { origin: branch.origin, bindings }, message));
  }

  /** A choice met twice while unfolding one: either a loop without a message, or two branches that are the same. */
  private reportRevisit(descent: Descent, choice: PointId, { bindings }: ChoicePoint): void {
    let outer: Descent | undefined = descent;
    while (outer && outer.choice !== choice) outer = outer.outer;
    const { start, origin } = descent.branch;
    const message = 'This branch starts with the same messages as another. Give each branch its own first label.';
    if (outer) this.reportUnguarded([...this.flow.reachable([start], (id) => this.flow.points[id].kind !== 'jump')]);
    else this.problems.push(flowProblem('ill-formed-choice', { origin, bindings }, message));
  }

  private reportUnguarded(path: readonly PointId[]): void {
    const jumps = path.map((id) => this.flow.points[id]).filter((point) => point.kind === 'jump');
    const closing =
      jumps.findLast(({ origin }) => ast.isContinue(origin) || ast.isDo(origin) || ast.isWord(origin)) ?? jumps[0];
    const message = 'This loop goes round without any message. Put a send or a receive before it.';
    this.problems.push(flowProblem('unguarded-recursion', closing, message));
  }
}

/** The branches of one receive may lie in different `try`s. An inner handler is built after those round it. */
function innermostHandler(heads: readonly MessagePoint[]): HandlerEntry | undefined {
  return heads.reduce<HandlerEntry | undefined>(
    (inner, { handler }) => (handler && handler.start > (inner?.start ?? -1) ? handler : inner),
    undefined,
  );
}
