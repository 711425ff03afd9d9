import { FreshNames } from '../../export/fresh-names.js';
import { writeName } from '../../model/names.js';
import {
  reachableNodes,
  type ActionNode,
  type Branch,
  type ChooseNode,
  type NodeId,
  type Payload,
  type TypeGraph,
} from '../../model/types.js';
import { depthFirst, entryOf } from '../../model/collections.js';
import { messagesAt } from '../messages.js';
import {
  keyOf,
  type Expression,
  type ProcessDefinition,
  type ReceiveBranch,
  type Statement,
  type SyntaxId,
} from '../program.js';
import { Builder } from './builder.js';
import { Layout, type Join } from './layout.js';
import type { SkeletonScope } from './scope.js';
import { carriesEndpoint, findSource, type Source } from './sources.js';

/** Below the parser's limit, with room for the code around. */
const MAX_DEPTH = 80;
/** Shared code is copied into a `par`, since no path leaves one. These bound how much may be. */
const SPARE_PIECES = 20_000;
const PIECES_PER_BRANCH = 40;
/** A received endpoint with no more actions than this is served on the spot, and not by a process of its own. */
const BRIEF = 8;

/** The endpoint of a new process. */
export const PARAMETER = 'c';

/** An endpoint that is held. */
export interface Held {
  readonly key: string;
  readonly node: NodeId;
}

/** Where in a process an endpoint is being played. */
export interface Place {
  readonly key: string;
  /** What comes after the block being written. Without it, a path that leaves the block finishes. */
  readonly join: Join | undefined;
  readonly loops: ReadonlyMap<NodeId, SyntaxId>;
  readonly depth: number;
}

/** Without a layout, the type is written out as a tree, and no process is called. */
type Walk = Place & { readonly layout: Layout | undefined };

export class TooLarge extends Error {}

/** Writes the statements that play a type, with placeholders for values and conditions. Throws {@link TooLarge}. */
export class SkeletonWriter {
  readonly build: Builder;
  private readonly processNames: FreshNames;
  private readonly players = new Map<NodeId, { id: SyntaxId; name?: string }>();
  private readonly continued = new Set<SyntaxId>();
  private readonly maxPieces: number;
  private names: FreshNames;
  private dataNames = new Map<string, string>();

  /** `taken` are the variables and loops of the process that is written into. */
  constructor(
    private readonly graph: TypeGraph,
    private readonly scope: SkeletonScope,
    taken: readonly string[] = [],
  ) {
    this.build = new Builder(scope.newId);
    const branchCount = graph.reduce((sum, node) => sum + (node.kind === 'end' ? 0 : node.branches.length), 0);
    this.maxPieces = SPARE_PIECES + PIECES_PER_BRANCH * branchCount;
    this.names = new FreshNames(taken);
    this.processNames = new FreshNames([...scope.processes.map(({ name }) => name), ...(scope.takenNames ?? [])]);
    for (const { id, parameters } of scope.processes) {
      const type = parameters.length === 1 ? parameters[0].type : undefined;
      if (type?.kind === 'endpoint') this.players.set(type.node, { id });
    }
  }

  /** Asks for a new process that plays the type. */
  declare(node: NodeId, typeName: string): SyntaxId {
    const player = { id: this.build.id(), name: this.processNames.claim(processNameFor(typeName)) };
    this.players.set(node, player);
    return player.id;
  }

  /** The processes that have been asked for or called, and those that they call. */
  definitions(): ProcessDefinition[] {
    const definitions: ProcessDefinition[] = [];
    for (const [node, { id, name }] of this.players) {
      if (name === undefined) continue;
      const body = this.bodyFor(node);
      definitions.push({
        id,
        name,
        parameters: [{ binder: this.build.name(PARAMETER), type: { kind: 'endpoint', node } }],
        body: this.build.block(body),
      });
    }
    return definitions;
  }

  /** The body of a new process that plays the type. */
  bodyFor(node: NodeId): Statement[] {
    this.names = new FreshNames([PARAMETER]);
    this.dataNames = new Map();
    return this.playOut([{ key: PARAMETER, node }]);
  }

  /** The body of a process that plays each of the endpoints to its end. */
  playOut([{ key, node }, ...others]: readonly Held[]): Statement[] {
    const layout = new Layout(this.graph, node, (other) => other !== node && this.scope.types.has(other));
    const place = { key, join: undefined, loops: new Map(), depth: 0 };
    return this.alongside(others, place, (inner) => this.sequence(node, { ...inner, layout }, true));
  }

  /** A branch of a receive, with a body that plays on from there, and also plays the `others` to their ends. */
  branch(node: NodeId, branch: Branch, place: Place, others: readonly Held[] = []): ReceiveBranch {
    return this.receiveBranch(node, branch, place, others, (inner) => this.play(branch.next, inner));
  }

  private play(node: NodeId, place: Place): Statement[] {
    const layout = new Layout(
      this.graph,
      node,
      (other) => place.loops.has(other) || other === place.join?.node || this.scope.types.has(other),
    );
    return this.sequence(node, { ...place, layout });
  }

  private sequence(start: NodeId, walk: Walk, entering = false): Statement[] {
    if (walk.depth > MAX_DEPTH || this.build.size > this.maxPieces) throw new TooLarge();
    const statements: Statement[] = [];
    for (let id = start, first = entering; ; first = false) {
      const node = this.graph[id];
      const jump = first && node.kind !== 'end' ? undefined : this.jump(id, walk);
      if (jump || node.kind === 'end') return statements.concat(jump ?? []);
      const isLoop = walk.layout?.isLoop(id) && !walk.loops.has(id);
      const [only] = node.branches;
      if (!isLoop && node.kind !== 'choose' && node.branches.length === 1 && this.isPlain(node, only)) {
        statements.push(...this.plainMessage(id, node, only, walk));
        id = only.next;
        continue;
      }
      const join = isLoop ? walk.layout?.afterLoop(id, walk.join) : walk.layout?.afterChoice(id, walk.join, walk.depth);
      const inner = { ...walk, join: join ?? walk.join, depth: walk.depth + 1 };
      for (const statement of isLoop ? this.loop(id, inner) : this.choice(id, node, inner)) statements.push(statement);
      if (!join?.reached) return statements;
      id = join.node;
    }
  }

  /** The statements that get to a node without writing it, if there are any such. */
  private jump(node: NodeId, { key, join, loops, layout }: Walk): Statement[] | undefined {
    const isEnd = this.graph[node].kind === 'end';
    if (join && (node === join.node || (isEnd && this.graph[join.node]?.kind === 'end'))) {
      join.reached = true;
      return [];
    }
    if (isEnd) return join ? [{ kind: 'end', id: this.build.id() }] : [];
    const loop = loops.get(node);
    if (loop !== undefined) return [this.continueAt(loop)];
    const typeName = layout && this.scope.types.get(node);
    if (!typeName) return undefined;
    const process = this.players.get(typeName.node)?.id ?? this.declare(typeName.node, typeName.name);
    return [{ kind: 'call', id: this.build.id(), process, values: [this.build.reference(key)] }];
  }

  private continueAt(loop: SyntaxId): Statement {
    this.continued.add(loop);
    return { kind: 'continue', id: this.build.id(), loop };
  }

  private loop(head: NodeId, walk: Walk): Statement[] {
    return this.repeatable('Loop', (id) =>
      this.sequence(head, { ...walk, loops: new Map(walk.loops).set(head, id) }, true),
    );
  }

  /** Wraps the statements in a `rec`, if they turn out to need it. */
  private repeatable(wanted: string, write: (loop: SyntaxId) => Statement[]): Statement[] {
    const id = this.build.id();
    const name = this.names.claim(wanted);
    const body = write(id);
    return this.continued.has(id) ? [{ kind: 'rec', id, name, body: this.build.block(body) }] : body;
  }

  private choice(id: NodeId, node: ActionNode | ChooseNode, walk: Walk): Statement[] {
    const onward = (branch: Branch) => (place: Place) => this.sequence(branch.next, { ...place, layout: walk.layout });
    if (node.kind === 'receive') {
      return [
        this.receive(
          walk.key,
          node,
          node.branches.map((branch) => this.receiveBranch(id, branch, walk, [], onward(branch))),
        ),
      ];
    }
    const bodies = messagesAt(this.graph, id).map(({ peer, branch }) =>
      this.withPayloads(branch.payloads, [], walk, (values, place) => [
        this.build.send(walk.key, peer, branch.label, values),
        ...onward(branch)(place),
      ]),
    );
    return bodies.length > 1 ? [this.build.alternatives(bodies)] : bodies[0];
  }

  private receive(key: string, { peer }: ActionNode, branches: readonly ReceiveBranch[]): Statement {
    return {
      kind: 'receive',
      id: this.build.id(),
      endpoint: this.build.reference(key),
      peer: this.build.name(peer),
      branches,
    };
  }

  /** Whether the message needs no block. */
  private isPlain({ kind }: ActionNode, { payloads }: Branch): boolean {
    return payloads.every((type) =>
      type.kind === 'endpoint'
        ? kind === 'receive' && this.isBrief(type.node)
        : kind === 'receive' || this.canMake(type),
    );
  }

  private plainMessage(id: NodeId, node: ActionNode, branch: Branch, place: Place): Statement[] {
    if (node.kind === 'send') {
      return this.withPayloads(branch.payloads, [], place, (values) => [
        this.build.send(place.key, node.peer, branch.label, values),
      ]);
    }
    const written = this.receiveBranch(id, branch, place, [], () => []);
    return [this.receive(place.key, node, [{ ...written, body: this.build.block([]) }]), ...written.body.statements];
  }

  private receiveBranch(
    node: NodeId,
    branch: Branch,
    place: Place,
    others: readonly Held[],
    onward: (place: Place) => Statement[],
  ): ReceiveBranch {
    const inThisMessage = new FreshNames();
    const keys = branch.payloads.map((type, index) => {
      const wanted = plainName(
        this.scope.payloadName?.(node, branch.label, index) ?? (type.kind === 'endpoint' ? 'endpoint' : 'value'),
        'Value',
      );
      if (type.kind === 'endpoint') return this.names.claim(wanted);
      const distinct = inThisMessage.claim(wanted);
      return entryOf(this.dataNames, distinct, () => this.names.claim(distinct));
    });
    const gained = branch.payloads.flatMap((type, index) =>
      type.kind === 'endpoint' ? [{ key: keys[index], node: type.node }] : [],
    );
    const held = [...gained, ...others];
    const served = held
      .filter(({ node: start }) => this.isBrief(start))
      .flatMap(({ key, node: start }) => this.serve(key, start, place));
    const rest = this.alongside(
      held.filter(({ node: start }) => !this.isBrief(start)),
      place,
      onward,
    );
    const binders = keys.map((key) => this.build.name(key));
    return {
      id: this.build.id(),
      label: this.build.name(branch.label),
      binders,
      body: this.build.block([...served, ...rest]),
    };
  }

  private isBrief(start: NodeId): boolean {
    const actions = reachableNodes(this.graph, [start])
      .map((id) => this.graph[id])
      .filter((node) => node.kind !== 'end');
    if (actions.length > BRIEF || actions.some(({ branches }) => branches.some(carriesEndpoint))) return false;
    const successors = (id: NodeId, node = this.graph[id]): NodeId[] =>
      node.kind === 'end' ? [] : node.branches.map(({ next }) => next);
    return depthFirst([start], successors).backEdges.length === 0;
  }

  /** Plays a brief type, and goes on with the statements after. */
  private serve(key: string, start: NodeId, { depth }: Place): Statement[] {
    return this.sequence(start, { key, layout: undefined, join: undefined, loops: new Map(), depth });
  }

  /** Plays each of the endpoints in parallel with `onward`, which can then no longer leave its block for a join. */
  private alongside(endpoints: readonly Held[], place: Place, onward: (place: Place) => Statement[]): Statement[] {
    const open = endpoints.filter(({ node }) => this.graph[node].kind !== 'end');
    if (open.length === 0) return onward(place);
    const depth = place.depth + 1;
    const parts = open.map(({ key, node }) => this.play(node, { key, join: undefined, loops: new Map(), depth }));
    const rest = onward({ ...place, join: undefined, depth });
    return [this.build.par(rest.length > 0 || parts.length === 1 ? [...parts, rest] : parts)];
  }

  private canMake(type: Payload): boolean {
    return type.kind === 'basic' || (type.kind === 'opaque' && this.scope.opaqueTypes.has(type.name));
  }

  /** Comes by a value of each type, and goes on with them. */
  private withPayloads(
    types: readonly Payload[],
    made: readonly Expression[],
    place: Place,
    onward: (values: Expression[], place: Place) => Statement[],
  ): Statement[] {
    const values = [...made];
    for (const type of types.slice(made.length)) {
      if (type.kind !== 'endpoint' && this.canMake(type)) {
        values.push(this.build.placeholder(type));
        continue;
      }
      const source = type.kind === 'endpoint' ? findSource(this.graph, this.scope, type.node) : undefined;
      if (!source) return [this.build.hole()];
      return this.withEndpoint(source, place, (key, inner) =>
        this.withPayloads(types, [...values, this.build.reference(key)], inner, onward),
      );
    }
    return onward(values, place);
  }

  /** Opens a session and plays a role up to the type that is wanted. If a peer takes another way, it tries again. */
  private withEndpoint(
    { protocol, role, path }: Source,
    place: Place,
    onward: (key: string, place: Place) => Statement[],
  ): Statement[] {
    const session = this.names.claim('s');
    const key = keyOf(session, role.name);
    const others = protocol.roles
      .filter((other) => other !== role)
      .map(({ name, start }) => ({ key: keyOf(session, name), node: start }));
    return this.repeatable('Retry', (loop) => [
      { kind: 'new', id: this.build.id(), binder: this.build.name(session), protocol },
      ...this.alongside(others, { ...place, depth: place.depth + 1 }, (inner) => [
        ...path.flatMap((step) => this.pathStep(step, { ...inner, key }, loop)),
        ...onward(key, inner),
      ]),
    ]);
  }

  private pathStep({ node: id, branch: taken }: Source['path'][number], place: Place, retry: SyntaxId): Statement[] {
    const node = this.graph[id];
    if (node.kind !== 'receive') return node.kind === 'send' ? this.plainMessage(id, node, taken, place) : [];
    const inner = { ...place, depth: place.depth + 1 };
    const branches = node.branches.map((branch) =>
      branch === taken
        ? this.receiveBranch(id, branch, inner, [], () => [])
        : this.receiveBranch(id, branch, inner, [{ key: place.key, node: branch.next }], () => [
            this.continueAt(retry),
          ]),
    );
    return [this.receive(place.key, node, branches)];
  }
}

export function processNameFor(typeName: string): string {
  return plainName(
    typeName.replace(/^\p{Lu}+/u, (capitals) => capitals.toLowerCase()),
    'Process',
  );
}

/** A name that needs no backticks. */
function plainName(wanted: string, suffix: string): string {
  return [wanted, wanted + suffix].find((name) => writeName(name) === name) ?? suffix.toLowerCase();
}
