import type { GlobalPoint, NodeId } from '@crashstop/core';
import type { AstNode } from 'langium';
import * as ast from '../generated/ast.js';
import type { Code } from '../problems/codes.js';
import type { Problem } from '../problems/problem.js';
import { quoteLabel } from '../problems/wording.js';
import { END, UNGUARDED, type ChoicePoint, type Flow, type MessagePoint, type PointId } from './flow.js';
import { locateHead, problemAtHead, type Site } from './sites.js';

/** A branch whose first message is being looked for. */
interface Descent {
  readonly choice: PointId;
  readonly branch: ChoicePoint['branches'][number];
  readonly outer: Descent | undefined;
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
  private readonly ids = new Map<PointId, NodeId>([
    [END, 0],
    [UNGUARDED, 0],
  ]);
  private readonly landings = new Map<PointId, PointId>();
  private readonly pending: PointId[] = [];

  constructor(private readonly flow: Flow) {}

  /** Resolves all that follows from `start`, and returns its node. */
  resolve(start: PointId): NodeId {
    const id = this.nodeAt(start);
    for (let point = this.pending.pop(); point !== undefined; point = this.pending.pop()) this.fill(point);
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
    const point = this.flow.points[at] as MessagePoint | ChoicePoint;
    const heads = point.kind === 'message' ? [point] : this.headsOf(at, point);
    if (heads.length === 0) return;
    const { from, to, owner } = heads[0];
    const branches = heads.map(({ label, payloads, next }) => ({ label, payloads, next: this.nodeAt(next) }));
    this.points[id] = { kind: 'interaction', from, to, branches };
    this.owners[id] = owner;
    this.sites[id] = { statement: point.origin, messages: new Map(heads.map(({ label, origin }) => [label, origin])) };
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
    const descend = (into: PointId, outer?: Descent): Descent[] =>
      (this.flow.points[into] as ChoicePoint).branches.map((branch) => ({ choice: into, branch, outer })).reverse();
    const pending = descend(at);
    for (let descent = pending.pop(); descent; descent = pending.pop()) {
      const landing = this.skipJumps(descent.branch.start);
      const point = this.flow.points[landing];
      if (point.kind === 'message') heads.push(point);
      else if (point.kind !== 'choice') this.reportNoMessage(descent, choice);
      else if (entered.has(landing)) this.reportRevisit(descent, landing);
      else {
        entered.add(landing);
        if (this.checkDecider(point.at, point.origin, choice))
          for (const inner of descend(landing, descent)) pending.push(inner);
      }
    }
    this.checkHeads(
      heads.filter(({ invalid }) => !invalid),
      choice,
    );
    return heads;
  }

  private checkHeads(messages: readonly MessagePoint[], choice: ChoicePoint): void {
    const byLabel = new Map<string, MessagePoint>();
    let first: MessagePoint | undefined;
    for (const message of messages) {
      if (!this.checkDecider(message.from, message.origin, choice, message)) continue;
      first ??= message;
      const twin = byLabel.get(message.label);
      if (message.to !== first.to) this.reportReceivers(first, message);
      else if (twin)
        this.reportTwins(
          twin.origin,
          message.origin,
          `Two branches start with ${quoteLabel(message.label)}, so ${message.to || 'the receiver'} cannot tell them apart. Give each its own label.`,
        );
      else byLabel.set(message.label, message);
    }
  }

  private checkDecider(
    decider: string | undefined,
    origin: AstNode,
    choice: ChoicePoint,
    message?: MessagePoint,
  ): boolean {
    const { at } = choice;
    if (at === undefined || decider === undefined || decider === at) return true;
    const owner = message?.owner;
    const rule =
      owner === undefined ? `a message from ${at}` : owner === at ? 'a send' : `a receive or \`crash\` from ${at}`;
    const found =
      message === undefined
        ? `a choice at ${decider}`
        : owner === decider
          ? 'a send'
          : `${owner === undefined ? 'a message' : 'a receive'} from ${decider}`;
    this.report(
      'ill-formed-choice',
      origin,
      `In a choice at ${at}, each branch starts with ${rule}, but this is ${found}.`,
      choice.origin,
      'The choice is here.',
    );
    return false;
  }

  private reportReceivers(first: MessagePoint, other: MessagePoint): void {
    const facts = `one branch starts with a message to ${first.to} and this one with a message to ${other.to}. Tell the same role first in every branch.`;
    if (other.owner === undefined)
      this.reportTwins(
        first.origin,
        other.origin,
        `A choice whose branches go to different receivers is not supported: ${facts}`,
        'unsupported',
      );
    else this.reportTwins(first.origin, other.origin, `A choice has one peer, but ${facts}`);
  }

  private reportNoMessage({ branch }: Descent, choice: ChoicePoint): void {
    if (this.skipJumps(branch.start) === UNGUARDED) return;
    this.report(
      'ill-formed-choice',
      branch.origin,
      `This branch has no message. Start it with one from ${choice.at ?? 'the role that chooses'}, so that the branches can be told apart.`,
    );
  }

  /** A choice met twice while unfolding one: either a loop without a message, or two branches that are the same. */
  private reportRevisit(descent: Descent, choice: PointId): void {
    let outer: Descent | undefined = descent;
    while (outer && outer.choice !== choice) outer = outer.outer;
    if (outer)
      this.reportUnguarded([
        ...this.flow.reachable([descent.branch.start], (id) => this.flow.points[id].kind !== 'jump'),
      ]);
    else
      this.report(
        'ill-formed-choice',
        descent.branch.origin,
        'This branch starts with the same messages as another. Give each branch its own first label.',
      );
  }

  private reportUnguarded(path: readonly PointId[]): void {
    const jumps = path.map((id) => this.flow.points[id]).filter((point) => point.kind === 'jump');
    const closing =
      jumps.findLast(({ origin }) => ast.isContinue(origin) || ast.isDo(origin) || ast.isWord(origin)) ?? jumps[0];
    this.report(
      'unguarded-recursion',
      closing.origin,
      'This loop goes round without any message. Put a send or a receive before it.',
    );
  }

  private reportTwins(first: AstNode, second: AstNode, message: string, code: Code = 'ill-formed-choice'): void {
    this.report(code, second, message, first, 'The other branch starts here.');
  }

  private report(code: Code, node: AstNode, message: string, other?: AstNode, note = ''): void {
    const related = other && [{ location: locateHead(other), message: note }];
    this.problems.push(problemAtHead('error', code, node, message, related));
  }
}
