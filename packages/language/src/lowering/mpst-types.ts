import { BASIC_TYPES, Subtyping, type NodeId, type Payload, type Role } from '@crashstop/core';
import { UriUtils } from 'langium';
import * as ast from '../generated/ast.js';
import { isClassicScribble, isGlobal, protocolsUsedAsTypes, visibleTopLevels } from '../names/declarations.js';
import { declarationNameProblems } from '../names/name-problems.js';
import { distinctProblems, isError, type Problem } from '../problems/problem.js';
import { isIntact } from '../source/intact.js';
import { fileOf, type SourceFile } from '../source/source-file.js';
import { Interactions } from './interactions.js';
import { projectProvisionally, type Proviso } from './projection.js';
import { StatementFlow } from './statement-flow.js';
import { protocolShapeProblems } from './statement-rules.js';
import { TypeStore } from './type-store.js';

interface Lowered {
  readonly problems: Problem[];
  /** The node of each role and named block. */
  readonly starts: Map<ast.EndpointTarget, NodeId>;
  /** The protocols whose endpoints its messages carry. */
  readonly mentions: Set<ast.ProtocolDeclaration>;
  /** What its projections take for granted about those endpoints. */
  readonly provisos: Proviso[];
  /** No error in it, in what it calls, or in what it mentions. */
  sound: boolean;
}

/** Lowers, on demand, the protocols that an .mpst or Scribble file declares or uses. */
export class MpstTypes extends TypeStore {
  /** `Protocol@Name`, for each node at which a role or a named block starts. It grows with the graph. */
  readonly names = new Map<NodeId, string>();
  private readonly lowered = new Map<ast.ProtocolDeclaration, Lowered>();
  private readonly reserved = new Map<ast.EndpointTarget, NodeId>();
  private readonly opaqueNames = new Map<ast.TypeDeclaration, string>();
  private readonly takenOpaqueNames = new Set<string>();

  constructor(private readonly file: SourceFile) {
    super();
    for (const declaration of visibleTopLevels(file).filter(ast.isTypeDeclaration)) this.opaqueName(declaration);
  }

  /** A protocol's roles, with their nodes in {@link graph}; nothing if it has errors or is `aux`. */
  rolesOf(protocol: ast.ProtocolDeclaration): Role[] | undefined {
    const { sound, starts } = this.lower(protocol);
    if (!sound || protocol.aux) return undefined;
    const allReliable = isClassicScribble(fileOf(protocol));
    return protocol.roles.map((role) => ({
      name: role.name,
      reliable: role.reliable || allReliable,
      start: starts.get(role) as NodeId,
    }));
  }

  isSound(protocol: ast.ProtocolDeclaration): boolean {
    return this.lower(protocol).sound;
  }

  /** The node of each role and named block of a protocol; none if it has errors. */
  startsOf(protocol: ast.ProtocolDeclaration): ReadonlyMap<ast.EndpointTarget, NodeId> {
    return this.isSound(protocol) ? this.lower(protocol).starts : new Map();
  }

  problemsOf(protocol: ast.ProtocolDeclaration): readonly Problem[] {
    return this.lower(protocol).problems;
  }

  /** What a type as written means; nothing if it has an error, which is reported elsewhere. */
  payloadOf(type: ast.TypeReference | undefined): Payload | undefined {
    if (!ast.isEndpointType(type)) return type?.declaration && this.dataType(type);
    const [protocol, target] = [type.protocol?.ref, type.target?.ref];
    const node = protocol && target && this.startsOf(protocol).get(target);
    return node === undefined ? undefined : { kind: 'endpoint', node };
  }

  opaqueType(declaration: ast.TypeDeclaration): Payload {
    return { kind: 'opaque', name: this.opaqueName(declaration) };
  }

  private dataType(type: ast.DataType): Payload | undefined {
    const { $refText: name, ref: declaration } = type.declaration;
    const basic = BASIC_TYPES.get(name);
    if (basic) return { kind: 'basic', name: basic };
    if (declaration) return this.opaqueType(declaration);
    return fileOf(type).notation === 'scribble' ? { kind: 'opaque', name } : undefined;
  }

  /** Core tells opaque types apart by name, so a namesake from a file that this one does not see gets a longer one. */
  private opaqueName(declaration: ast.TypeDeclaration): string {
    let name = this.opaqueNames.get(declaration);
    if (name !== undefined) return name;
    name = declaration.name;
    while (this.takenOpaqueNames.has(name)) name += ` of ${UriUtils.basename(fileOf(declaration).uri)}`;
    this.takenOpaqueNames.add(name);
    this.opaqueNames.set(declaration, name);
    return name;
  }

  private lower(root: ast.ProtocolDeclaration): Lowered {
    const batch = new Set(this.lowered.has(root) ? [] : [root]);
    for (const protocol of batch) {
      const lowered = this.lowerAlone(protocol);
      this.lowered.set(protocol, lowered);
      for (const mentioned of lowered.mentions) if (!this.lowered.has(mentioned)) batch.add(mentioned);
    }
    const results = [...batch].map((protocol) => this.lowered.get(protocol) as Lowered).reverse();
    const subtyping = new Subtyping(this.graph);
    for (const result of results.filter((result) => this.hasSoundMentions(result))) {
      for (const problem of result.provisos.flatMap((proviso) => proviso(subtyping))) {
        result.problems.push(problem);
        result.sound = false;
      }
    }
    for (let changed = true; changed;) {
      changed = false;
      for (const result of results) {
        if (!result.sound || this.hasSoundMentions(result)) continue;
        result.sound = false;
        changed = true;
      }
    }
    return this.lowered.get(root) as Lowered;
  }

  private hasSoundMentions({ mentions }: Lowered): boolean {
    return [...mentions].every((protocol) => this.lowered.get(protocol)?.sound);
  }

  private lowerAlone(protocol: ast.ProtocolDeclaration): Lowered {
    const result: Lowered = { problems: [], starts: new Map(), mentions: new Set(), provisos: [], sound: false };
    if (!this.isReadable(protocol)) return result;
    const statements = new StatementFlow(protocol, (type) => this.payloadInMessage(type, result.mentions));
    const interactions = new Interactions(statements.flow);
    const starts = new Map(
      [...(statements.complete ? statements.starts : [])].map(([body, point]) => [body, interactions.resolve(point)]),
    );
    // What never runs is still held to the rules.
    for (const point of statements.deadStarts) interactions.resolve(point);
    const problems = distinctProblems([
      ...protocolShapeProblems(protocol),
      ...statements.problems,
      ...interactions.problems,
    ]);
    const wellNamed = [...statements.usedProtocols].every(
      (used) => this.isReadable(used) && declarationNameProblems(used).length === 0,
    );
    if (problems.some(isError) || !wellNamed) return { ...result, problems };

    if (!isGlobal(protocol)) {
      const base = this.addLocal(interactions);
      for (const local of protocol.locals)
        result.starts.set(
          local.name === undefined ? (local.role.ref as ast.RoleDeclaration) : local,
          base + (starts.get(local) as NodeId),
        );
    } else if (!protocol.aux || protocolsUsedAsTypes(this.file).has(protocol)) {
      // An `aux` protocol need not be projectable on its own, until one of its roles serves as a type.
      const global = { interactions, start: starts.get(protocol) as NodeId };
      for (const role of protocol.roles) {
        const { start, proviso } = projectProvisionally(global, role.name, { node: role, property: 'name' }, this);
        if (typeof start === 'number') {
          result.starts.set(role, start);
          result.provisos.push(proviso);
        } else problems.push(start);
      }
    }
    for (const [target, start] of result.starts) this.publish(`${protocol.name}@${target.name}`, target, start);
    return { ...result, problems, sound: !problems.some(isError) };
  }

  /** While this file is being typed its intact protocols still serve; another file must parse as a whole. */
  private isReadable(protocol: ast.ProtocolDeclaration): boolean {
    return fileOf(protocol) === this.file ? isIntact(protocol) : fileOf(protocol).syntaxProblems.length === 0;
  }

  private publish(name: string, target: ast.EndpointTarget, start: NodeId): void {
    const reserved = this.reservedFor(target);
    this.define(reserved, start);
    this.names.set(reserved, name);
    if (!this.names.has(start) && this.graph[start].kind !== 'end') this.names.set(start, name);
  }

  private payloadInMessage(type: ast.TypeReference, mentions: Set<ast.ProtocolDeclaration>): Payload {
    const unknown: Payload = { kind: 'opaque', name: '' };
    if (ast.isDataType(type)) return this.dataType(type) ?? unknown;
    if (!type.protocol.ref || !type.target.ref) return unknown;
    mentions.add(type.protocol.ref);
    return { kind: 'endpoint', node: this.reservedFor(type.target.ref) };
  }

  private reservedFor(target: ast.EndpointTarget): NodeId {
    const node = this.reserved.get(target) ?? this.reserve();
    this.reserved.set(target, node);
    return node;
  }
}
