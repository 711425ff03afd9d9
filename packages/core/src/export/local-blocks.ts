import { writeLabel, writeName } from '../model/names.js';
import { CRASH, isWatcher, type ActionNode, type Branch, type NodeId, type TypeGraph } from '../model/types.js';
import { capitalised, type FreshNames } from './fresh-names.js';
import { outline, type Outline, type Statement } from './outline.js';

export interface LocalBlocksOptions {
  /** The role or family whose blocks these are. */
  readonly role: string;
  readonly writeRole: (role: string) => string;
  /** Where the names of blocks come from. */
  readonly names: FreshNames;
  /** What goes between a message's parentheses. */
  readonly writePayloads: (branch: Branch) => string;
}

/** A send or a receive as it is written: a choice of receiver is one send, whose branches each name their peer. */
interface WrittenAction extends ActionNode {
  readonly branches: readonly (Branch & { readonly peer?: string })[];
}

export type WrittenGraph = readonly ({ readonly kind: 'end' } | WrittenAction)[];

export function asWritten(graph: TypeGraph): WrittenGraph {
  return graph.map((node) => {
    if (node.kind !== 'choose') return node;
    const sends = node.branches.map(({ next }) => graph[next] as ActionNode);
    const branches = sends.flatMap(({ peer, branches }) => branches.map((branch) => ({ ...branch, peer })));
    return { kind: 'send', peer: sends[0].peer, branches };
  });
}

export const INDENT = '  ';

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => line && INDENT + line);
}

export function braced(header: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [`${header} { }`] : [`${header} {`, ...indent(lines), '}'];
}

export function blankLineBetween(paragraphs: readonly (readonly string[])[]): string[] {
  return paragraphs.filter((lines) => lines.length > 0).flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines));
}

/** Writes one role's local types as `.mpst` statements and named blocks, line by line. */
export class LocalBlocks {
  private readonly outline: Outline;
  private readonly blockNames = new Map<NodeId, string>();
  private readonly enclosingLoops = new Map<NodeId, string>();

  constructor(
    private readonly graph: WrittenGraph,
    entries: readonly NodeId[],
    private readonly options: LocalBlocksOptions,
  ) {
    this.outline = outline(graph, entries);
  }

  /** The statements of the only entry. */
  body(entry: NodeId): string[] {
    return this.outline.recursive.has(entry) ? [`do ${this.blockName(entry)};`] : this.statementsOf(entry);
  }

  /** The name, as source, of the block that starts at an entry or a shared node. Asking for it has the block written. */
  blockName(id: NodeId): string {
    const name = this.blockNames.get(id) ?? writeName(this.options.names.claim(this.describe(id)));
    this.blockNames.set(id, name);
    return name;
  }

  /** The blocks named so far, and those that they call. */
  namedBlocks(): string[][] {
    const blocks: string[][] = [];
    for (const [id, name] of this.blockNames) {
      blocks.push(braced(`local ${name} at ${this.options.writeRole(this.options.role)}`, this.statementsOf(id)));
    }
    return blocks;
  }

  private describe(id: NodeId): string {
    const node = this.graph[id];
    const role = capitalised(this.options.role).replace(/^(?!\p{L})/u, 'Role');
    if (node.kind === 'end') return `${role}Ends`;
    if (isWatcher(node)) return `${role}Watches${capitalised(node.peer)}`;
    const { label } = node.branches.find((branch) => branch.label !== CRASH) ?? node.branches[0];
    return `${role}${node.kind === 'send' ? 'Sends' : 'Awaits'}${capitalised(label)}`;
  }

  private statementsOf(id: NodeId): string[] {
    return this.write(this.outline.blocks.get(id) ?? [], undefined);
  }

  /** `after` is the node that falling out of these statements leads to; nothing if the role then ends. */
  private write(statements: readonly Statement[], after: NodeId | undefined): string[] {
    return statements.flatMap((statement, index) => {
      const next = statements.at(index + 1)?.node ?? after;
      if (statement.kind === 'jump') return this.jump(statement.node, next);
      if (statement.kind === 'rec') return this.loop(statement.node, statement.body, next);
      const node = this.graph[statement.node] as ActionNode;
      return statement.kind === 'choice' ? this.choice(node, statement.branches, next) : [this.message(node, 0)];
    });
  }

  private jump(target: NodeId, after: NodeId | undefined): string[] {
    if (target === after) return [];
    const loop = this.enclosingLoops.get(target);
    if (loop) return [`continue ${loop};`];
    const call = this.graph[target].kind === 'end' ? [] : [`do ${this.blockName(target)};`];
    return after === undefined ? call : [...call, 'end;'];
  }

  private loop(head: NodeId, body: readonly Statement[], after: NodeId | undefined): string[] {
    const name = this.enclosingLoops.size === 0 ? 'Loop' : `Loop${this.enclosingLoops.size + 1}`;
    this.enclosingLoops.set(head, name);
    const lines = braced(`rec ${name}`, this.write(body, after));
    this.enclosingLoops.delete(head);
    return lines;
  }

  private choice(node: ActionNode, branches: readonly (readonly Statement[])[], after: NodeId | undefined): string[] {
    const chooser = this.options.writeRole(node.kind === 'send' ? this.options.role : node.peer);
    const lines = branches.flatMap((statements, index) => [
      index === 0 ? `choice at ${chooser} {` : '} or {',
      ...indent([this.message(node, index), ...this.write(statements, after)]),
    ]);
    return [...lines, '}'];
  }

  private message(node: WrittenAction, index: number): string {
    const branch = node.branches[index];
    const message =
      branch.label === CRASH ? CRASH : `${writeLabel(branch.label)}(${this.options.writePayloads(branch)})`;
    return `${message} ${node.kind === 'send' ? 'to' : 'from'} ${this.options.writeRole(branch.peer ?? node.peer)};`;
  }
}
