import { check, CRASH, type CheckOptions, type CheckResult, type NodeId, type Property } from '@crashstop/core';
import { analyse, fileOf, unguardedReceives, type ProtocolModel, type SourceFile } from '@crashstop/language';
import type { AstNode } from 'langium';
import type { Insertion, Patched } from '../writing/insertions.js';
import type { Addition, Plan } from '../search/plan.js';
import { offsetOf, type Receive } from '../search/receives.js';

/** A branch that is needed. Adding it to any one of `receives` will do: a projected node merges several. */
export interface Gap {
  readonly receives: readonly Receive[];
  readonly label: string;
}

/** A plan carried out: the new text, its protocol, and the way back from that protocol to the plan. */
export class Candidate {
  private checked: CheckResult | undefined;

  constructor(
    readonly plan: Plan,
    private readonly patched: Patched,
    readonly model: ProtocolModel,
    private readonly originals: ReadonlyMap<number, Receive>,
    private readonly options: () => CheckOptions,
  ) {}

  get text(): string {
    return this.patched.text;
  }

  get result(): CheckResult {
    return (this.checked ??= check(this.model.protocol, this.options()));
  }

  holds(property: Property): boolean {
    return this.result.properties[property]?.verdict === 'holds';
  }

  /** Under a budget, only the checker can tell which receives need a crash branch. */
  crashGaps(everywhere = false): Gap[] {
    const unguarded = this.model.protocol.maxCrashes === null || this.result.limit !== null;
    const nodes = unguarded
      ? unguardedReceives(this.model).map(({ node }) => node)
      : this.result.unsafePlaces.flatMap(({ fault }) => (fault.kind === 'missing-crash-branch' ? [fault.node] : []));
    const alternatives = [...new Set(nodes)].map((node) => this.receivesAt(node));
    return (everywhere ? [...new Set(alternatives.flat())].map((receive) => [receive]) : alternatives).map(
      (receives) => ({ receives, label: CRASH }),
    );
  }

  /** The nodes at which `label` may arrive and is not accepted, each with its sender. */
  refusalsOf(label: string): { node: NodeId; sender: string }[] {
    return this.result.unsafePlaces.flatMap(({ fault }) =>
      fault.kind === 'unexpected-label' && fault.label === label ? [{ node: fault.peerNode, sender: fault.role }] : [],
    );
  }

  /** The user's own statements that a node stands for. */
  receivesAt(node: NodeId): Receive[] {
    return this.model.sitesOf(node).flatMap(({ statement }) => {
      const origin = this.originOf(statement);
      if (typeof origin === 'number') return this.originals.get(origin) ?? [];
      return origin?.part === 'opening' ? [origin.addition.receive] : [];
    });
  }

  /** The new branch that a piece of syntax is part of. */
  additionAround(node: AstNode): Addition | undefined {
    const origin = this.originOf(node);
    return typeof origin === 'object' && origin.part === 'branch' ? origin.addition : undefined;
  }

  private originOf(node: AstNode): Insertion | number | undefined {
    return fileOf(node) === fileOf(this.model.declaration) ? this.patched.originOf(offsetOf(node)) : undefined;
  }
}

/** The counterpart of `model` in a changed copy of its file; nothing if the change broke any protocol there. */
export function counterpartIn(changed: SourceFile, model: ProtocolModel): ProtocolModel | undefined {
  const before = analyse(fileOf(model.declaration)).protocols;
  const after = analyse(changed).protocols;
  return after.length === before.length
    ? after[before.findIndex(({ declaration }) => declaration === model.declaration)]
    : undefined;
}
