import { entryOf } from '../model/collections.js';
import {
  blocksOf,
  referenceKey,
  referencesOf,
  splitKey,
  type Block,
  type Name,
  type ProcessDefinition,
  type Reference,
  type Statement,
  type SyntaxId,
} from './program.js';

/** A way into a statement. The edge from the parameters has no `from`. */
export interface Edge {
  readonly from: Statement | undefined;
  readonly binders: readonly Name[];
}

/** Which statement follows which in one process. Where a path finishes, there is no statement. */
export class ControlFlow {
  /** In source order. */
  readonly statements: Statement[] = [];
  /** Of each block, the first statement that no path reaches. */
  readonly unreachable: Statement[] = [];
  /** The first statement to run after a statement, or in a block. */
  private readonly following = new Map<Statement | Block, Statement | undefined>();
  private readonly loops = new Map<SyntaxId | undefined, Statement>();
  private readonly edges = new Map<Statement | undefined, Edge[]>();
  private readonly readers = new Map<string, [Statement, Reference][]>();
  private readonly needs = new Map<string, Map<Statement, Reference>>();

  constructor(readonly definition: ProcessDefinition) {
    this.link(definition.body, undefined);
    this.addEdge(
      undefined,
      this.first(definition.body),
      definition.parameters.map(({ binder }) => binder),
    );
    for (const statement of this.statements) {
      this.successors(statement).forEach((next, index) => this.addEdge(statement, next, bindersOf(statement, index)));
      for (const reference of referencesOf(statement)) {
        entryOf(this.readers, referenceKey(reference), () => []).push([statement, reference]);
      }
    }
  }

  first(block: Block): Statement | undefined {
    return this.following.get(block);
  }

  /** What follows a statement that has no blocks. */
  next(statement: Statement): Statement | undefined {
    if (statement.kind === 'continue') return this.loops.get(statement.loop);
    return finishesPath(statement) ? undefined : this.following.get(statement);
  }

  /** What would follow a statement if it did not finish its path. */
  writtenAfter(statement: Statement): Statement | undefined {
    return this.following.get(statement);
  }

  /** One for each block of the statement, or else the next one. */
  successors(statement: Statement): (Statement | undefined)[] {
    const blocks = blocksOf(statement);
    return blocks.length > 0 ? blocks.map((block) => this.first(block)) : [this.next(statement)];
  }

  /** Without a statement, the edges on which a path finishes. */
  edgesInto(statement: Statement | undefined): readonly Edge[] {
    return this.edges.get(statement) ?? [];
  }

  /** A use of what is kept under `key` that a path from the start of `block` reaches before the variable is bound again. */
  useFrom(block: Block, key: string): Reference | undefined {
    return this.useAt(this.first(block), key);
  }

  useAt(start: Statement | undefined, key: string): Reference | undefined {
    return start && entryOf(this.needs, key, () => this.statementsNeeding(key)).get(start);
  }

  private statementsNeeding(key: string): Map<Statement, Reference> {
    const { variable } = splitKey(key);
    const needing = new Map(this.readers.get(key));
    for (const [statement, use] of needing) {
      for (const { from, binders } of this.edgesInto(statement)) {
        if (from && !needing.has(from) && !binders.some(({ text }) => text === variable)) needing.set(from, use);
      }
    }
    return needing;
  }

  /** Says whether a path reaches the end of the block. */
  private link(block: Block, after: Statement | undefined): boolean {
    this.following.set(block, block.statements[0] ?? after);
    let reached = true;
    block.statements.forEach((statement, index) => {
      const next = block.statements.at(index + 1);
      this.statements.push(statement);
      this.following.set(statement, next ?? after);
      if (statement.kind === 'rec') this.loops.set(statement.id, statement);
      const ends = blocksOf(statement).map((inner) =>
        this.link(inner, statement.kind === 'par' ? undefined : (next ?? after)),
      );
      if (reached && (finishesPath(statement) || (ends.length > 0 && !ends.includes(true)))) {
        reached = false;
        if (next) this.unreachable.push(next);
      }
    });
    return reached;
  }

  private addEdge(from: Statement | undefined, to: Statement | undefined, binders: readonly Name[]): void {
    entryOf(this.edges, to, () => []).push({ from, binders });
  }
}

const flows = new WeakMap<ProcessDefinition, ControlFlow>();

export function flowOf(definition: ProcessDefinition): ControlFlow {
  const flow = flows.get(definition) ?? new ControlFlow(definition);
  flows.set(definition, flow);
  return flow;
}

export function finishesPath({ kind }: Statement): boolean {
  return kind === 'call' || kind === 'par' || kind === 'continue' || kind === 'end';
}

/** The variables that a statement binds on the way to its successor number `index`. */
function bindersOf(statement: Statement, index: number): readonly Name[] {
  if (statement.kind === 'receive') return statement.branches.at(index)?.binders ?? [];
  return statement.kind === 'let' || statement.kind === 'new' ? [statement.binder] : [];
}
