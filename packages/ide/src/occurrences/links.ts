import {
  calleeOf,
  findBranch,
  flowOf,
  memberNamed,
  reachableNodes,
  sendsAt,
  type Expression,
  type NodeId,
  type Payload,
  type ProcessTyping,
  type TypeNode,
} from '@crashstop/core';
import {
  analyse,
  ast,
  declarationsOf,
  fileOf,
  filesUnder,
  memoised,
  visibleTopLevels,
  type Analysis,
  type Occurrence,
  type SourceFile,
} from '@crashstop/language';
import { AstUtils, type AstNode } from 'langium';
import { mpstkNames } from './mpstk-names.js';
import { Namesakes, type Link, type NameOccurrence } from './occurrence.js';
import { declarationOf, occurrencesOf, ownName } from './occurrences.js';
import { routeKey, routesOf, routesOfEvent, type Route } from './routes.js';

export interface FileLinks {
  /** They may join names of the files that it imports, as when it hands an endpoint of one protocol to another. */
  readonly links: readonly Link[];
  /** Roles and labels in its processes whose protocol is unknown, because of some error. */
  readonly untyped?: ReadonlySet<NameOccurrence>;
}

/** Which names a file shows to be the same. Variables are left out: they are followed one at a time. */
export const linksOf = memoised((file: SourceFile): FileLinks =>
  ast.isMpstFile(file.parseResult.value) ? new MpstLinks(analyse(file)) : mpstkNames(file),
);

const rolesByName = memoised(
  (protocol: ast.ProtocolDeclaration) => new Map(protocol.roles.toReversed().map((role) => [role.name, role])),
);

/** The parameters and sessions of a process: the endpoints whose protocol is written down. */
const declaredEndpoints = memoised((process: ast.ProcessDeclaration) => {
  const binders = AstUtils.streamAst(process).filter((node) => ast.isParameter(node) || ast.isNew(node));
  return binders.toMap(({ name }) => name);
});

class MpstLinks implements FileLinks {
  readonly links: Link[] = [];
  readonly untyped = new Set<NameOccurrence>();
  /** Pairs of types that subtyping compares, and so matches the labels and peers of by name. */
  private readonly compared = new Map<string, readonly [NodeId, NodeId]>();
  private protocolsByNode: Map<TypeNode, ast.ProtocolDeclaration> | undefined;

  constructor(private readonly analysis: Analysis) {
    const { file, processes } = analysis;
    for (const use of occurrencesOf(file)) this.link(use, declarationOf(use));
    this.linkUndeclaredTypes();
    for (const protocol of declarationsOf(file).filter(ast.isProtocolDeclaration)) this.linkProtocol(protocol);
    for (const occurrence of processes.map.occurrences)
      if (fileOf(occurrence.process) === file) this.linkInProcess(occurrence);
    for (const process of processes.declarations) this.compareHandovers(process);
    for (const [a, b] of this.compared.values()) this.linkTypes(a, b);
  }

  /** Scribble's undeclared payloads are opaque types, and those are the same if their names are. */
  private linkUndeclaredTypes(): void {
    const { file } = this.analysis;
    const types = new Namesakes(this.links);
    for (const use of filesUnder(file)
      .filter(({ notation }) => notation === 'scribble')
      .flatMap(occurrencesOf)) {
      if (ast.isDataType(use.node) && use.kind === 'type' && !use.target)
        types.add([use.node.declaration.$refText], use);
    }
    for (const type of visibleTopLevels(file).filter(ast.isTypeDeclaration))
      this.link(types.get([type.name]), ownName(type));
  }

  private linkProtocol(protocol: ast.ProtocolDeclaration): void {
    for (const route of routesOf(protocol).values()) this.linkRoute(route);
    for (const event of protocol.rules.flatMap((rule) => AstUtils.streamAst(rule).filter(ast.isMessageEvent).toArray()))
      for (const { mentions } of routesOfEvent(event, protocol))
        for (const mention of mentions) this.link(ownName(event), ownName(mention));
  }

  private linkRoute({ mentions }: Route): void {
    for (const mention of mentions) this.link(ownName(mentions[0]), ownName(mention));
    const carriers = mentions
      .filter(ast.isMessage)
      .filter(({ payloads }) => payloads.some(({ type }) => ast.isEndpointType(type)));
    const distinctPayloads = (side: readonly ast.Message[]): (Payload | undefined)[][] => {
      const lists = side.map(({ payloads }) => payloads.map(({ type }) => this.analysis.types.payloadOf(type)));
      return [...new Map(lists.map((list) => [JSON.stringify(list), list])).values()];
    };
    // A message of a global protocol is neither: its two ends have one type.
    const sent = distinctPayloads(carriers.filter(({ from }) => !from));
    const received = distinctPayloads(carriers.filter(({ to }) => to.length === 0));
    for (const a of sent) for (const b of received) this.comparePayloads(a, b);
  }

  private linkInProcess({ kind, name, process }: Occurrence): void {
    if (kind === 'binder' || kind === 'variable') return;
    const { processes } = this.analysis;
    const use = ownName(processes.map.nodeOf(name.id));
    // A process with indices that nothing calls has no typing.
    const typing = processes.typingOf(process);
    if (!use) return;
    const nodes = [...(typing?.nodes.get(name.id) ?? [])];
    const session = typing?.protocols.get(name.id);
    const typed =
      kind === 'label'
        ? nodes.flatMap((node) => processes.sourcesOf({ node, label: name.text }))
        : [...nodes.map((node) => this.peerAt(node)), roleOf(session && processes.declarationOf(session), name.text)];
    // A statement that has a `sig` parameter for its label does not spell the label out.
    const declarations = typed.some((node) => ownName(node)?.name === use.name) ? typed : this.guess(use, process);
    for (const declaration of declarations) this.link(use, ownName(declaration));
  }

  /** Where typing gave up, the declared type of the endpoint still tells the protocol. */
  private guess(use: NameOccurrence, process: ast.ProcessDeclaration): (AstNode | undefined)[] {
    const { node, name } = use;
    const action = AstUtils.getContainerOfType(node, (outer) => ast.isSend(outer) || ast.isReceive(outer));
    const reference = ast.isRoleName(node) ? node.$container : action?.channel;
    const binder = declaredEndpoints(process).get(reference?.variable ?? '');
    const type = ast.isParameter(binder) && ast.isEndpointType(binder.type) ? binder.type : undefined;
    const protocol = ast.isNew(binder) ? binder.protocol?.ref : type?.protocol?.ref;
    if (!protocol) this.untyped.add(use);
    if (!protocol || !ast.isChannel(reference) || ast.isRoleName(node)) return [roleOf(protocol, name)];
    const target = type?.target?.ref;
    const self = ast.isLocal(target) ? target.role?.$refText : (target?.name ?? reference.roles[0]?.name);
    const peer = reference.roles.at(-1)?.name;
    return [
      routesOf(protocol).get(ast.isSend(action) ? routeKey(self, peer, name) : routeKey(peer, self, name))?.mentions[0],
    ];
  }

  private compareHandovers(process: ast.ProcessDeclaration): void {
    const { map, program } = this.analysis.processes;
    const definition = map.definitions.get(process);
    const typing = this.analysis.processes.typingOf(process);
    if (!definition || !typing) return;
    for (const statement of flowOf(definition).statements) {
      if (statement.kind === 'call')
        this.compareArguments(
          typing,
          statement.values,
          calleeOf(program, statement)?.parameters.map(({ type }) => type) ?? [],
        );
      if (statement.kind !== 'send') continue;
      for (const id of typing.nodes.get(statement.label.id) ?? []) {
        const node = program.nodes[id];
        if (node.kind !== 'end')
          this.compareArguments(typing, statement.values, findBranch(node, statement.label.text)?.payloads ?? []);
      }
    }
  }

  private compareArguments(
    typing: ProcessTyping,
    values: readonly Expression[],
    expected: readonly (Payload | undefined)[],
  ): void {
    values.forEach(({ id }, index) => {
      for (const given of typing.types.get(id) ?? []) this.comparePayloads([given], [expected[index]]);
    });
  }

  private comparePayloads(these: readonly (Payload | undefined)[], those: readonly (Payload | undefined)[]): void {
    these.forEach((a, index) => {
      const b = those[index];
      if (a?.kind === 'endpoint' && b?.kind === 'endpoint') this.compare(a.node, b.node);
    });
  }

  private compare(a: NodeId, b: NodeId): void {
    const { graph } = this.analysis.types;
    if (graph[a] !== graph[b]) this.compared.set(`${a} ${b}`, [a, b]);
  }

  private linkTypes(first: NodeId, second: NodeId): void {
    const { types, processes } = this.analysis;
    const [a, b] = [types.graph[first], types.graph[second]];
    if (a.kind === 'choose' || b.kind === 'choose') {
      const others = sendsAt(types.graph, second);
      for (const [peer, send] of sendsAt(types.graph, first)) this.compare(send, others.get(peer) ?? send);
      return;
    }
    if (a.kind === 'end' || b.kind === 'end' || a.kind !== b.kind || a.peer !== b.peer) return;
    this.link(ownName(this.peerAt(first)), ownName(this.peerAt(second)));
    const matches = new Map(b.branches.map((branch) => [branch.label, branch]));
    for (const { label, payloads, next } of a.branches) {
      const match = matches.get(label);
      if (!match) continue;
      const [one, other] = [first, second].map((node) => ownName(processes.sourcesOf({ node, label })[0]));
      this.link(one, other);
      this.comparePayloads(payloads, match.payloads);
      this.compare(next, match.next);
    }
  }

  /** The statement behind a node may lie in a protocol that `do` called, but its peer is a role of the caller. */
  private peerAt(id: NodeId): ast.RoleDeclaration | undefined {
    const { file, types } = this.analysis;
    this.protocolsByNode ??= new Map(
      filesUnder(file)
        .flatMap(declarationsOf)
        .filter(ast.isProtocolDeclaration)
        .flatMap((protocol) =>
          reachableNodes(
            types.graph,
            types.startsOf(protocol).map(({ node }) => node),
          ).map((node) => [types.graph[node], protocol] as const),
        ),
    );
    const node = types.graph[id];
    return node.kind === 'end' || node.kind === 'choose'
      ? undefined
      : roleOf(this.protocolsByNode.get(node), node.peer);
  }

  private link(a: NameOccurrence | undefined, b: NameOccurrence | undefined): void {
    if (a && b && a !== b && a.name === b.name) this.links.push([a, b]);
  }
}

function roleOf(protocol: ast.ProtocolDeclaration | undefined, name: string): ast.RoleDeclaration | undefined {
  return protocol && (rolesByName(protocol).get(name) ?? rolesByName(protocol).get(memberNamed(name)?.family ?? name));
}
