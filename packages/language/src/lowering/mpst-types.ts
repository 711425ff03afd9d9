import { BASIC_TYPES, entryOf, Subtyping, type NodeId, type Payload, type Protocol } from '@crashstop/core';
import { UriUtils } from 'langium';
import { Constants } from '../expansion/constants.js';
import { Evaluator } from '../expansion/evaluator.js';
import * as ast from '../generated/ast.js';
import { protocolsUsedAsTypes, visibleTopLevels } from '../names/declarations.js';
import { UNBOUND, type Bindings } from '../problems/bindings.js';
import { distinctProblems } from '../problems/distinct.js';
import type { Problem } from '../problems/problem.js';
import { isIntact } from '../source/intact.js';
import { fileOf, type SourceFile } from '../source/source-file.js';
import { ProtocolLowering, typeName, type LoweringHost, type TypeStart } from './protocol-lowering.js';
import { TypeStore } from './type-store.js';

/** Lowers, on demand, the protocols that an .mpst or Scribble file declares or uses. */
export class MpstTypes extends TypeStore {
  /** `Protocol@Name`, for each node at which a role or a named block starts. It grows with the graph. */
  readonly names = new Map<NodeId, string>();
  readonly constants: Constants;
  private readonly lowerings = new Map<ast.ProtocolDeclaration, ProtocolLowering>();
  /** Stand-ins for the endpoint types in messages, since types may mention themselves. */
  private readonly standIns = new Map<ast.EndpointTarget, Map<string, NodeId>>();
  private undefinedStandIns: (TypeStart & { readonly protocol: ast.ProtocolDeclaration })[] = [];
  private readonly opaqueNames = new Map<ast.TypeDeclaration, string>();
  private readonly takenOpaqueNames = new Set<string>();
  private readonly host: LoweringHost;

  constructor(file: SourceFile) {
    super();
    this.constants = new Constants(file);
    this.host = {
      store: this,
      constants: this.constants,
      // While this file is being typed its intact protocols still serve; another file must parse as a whole.
      isReadable: (protocol) =>
        fileOf(protocol) === file ? isIntact(protocol) : fileOf(protocol).syntaxProblems.length === 0,
      isUsedAsType: (protocol) => protocolsUsedAsTypes(file).has(protocol),
      payloadOf: (type, bindings, within) => this.payloadInMessage(type, bindings, within),
      publish: (protocol, start) => {
        if (!this.names.has(start.node) && this.graph[start.node].kind !== 'end')
          this.names.set(start.node, typeName(protocol, start));
      },
    };
    for (const declaration of visibleTopLevels(file).filter(ast.isTypeDeclaration)) this.opaqueName(declaration);
  }

  /** A protocol with its roles' nodes in {@link graph}; nothing if it has errors or is `aux`. */
  protocolOf(declaration: ast.ProtocolDeclaration): Protocol | undefined {
    const { sound, header } = this.loweringOf(declaration);
    return sound && header ? { nodes: this.graph, ...header } : undefined;
  }

  isSound(protocol: ast.ProtocolDeclaration): boolean {
    return this.loweringOf(protocol).sound;
  }

  /** Each role, member and block of a protocol that has been built; none if it has errors. */
  startsOf(protocol: ast.ProtocolDeclaration): TypeStart[] {
    const { sound, starts } = this.loweringOf(protocol);
    return sound ? [...starts.values()].flatMap((byValues) => [...byValues.values()]) : [];
  }

  /** The node of `Protocol@Name[values]`, which is built if need be; nothing if the protocol has errors. */
  startOf(
    protocol: ast.ProtocolDeclaration,
    target: ast.EndpointTarget,
    values: readonly number[],
  ): NodeId | undefined {
    const lowering = this.loweringOf(protocol);
    if (!lowering.sound) return undefined;
    const node = lowering.startOf(target, values);
    if (!lowering.sound || this.undefinedStandIns.length > 0) this.settle([]);
    return lowering.sound ? node : undefined;
  }

  problemsOf(protocol: ast.ProtocolDeclaration): readonly Problem[] {
    return distinctProblems(this.loweringOf(protocol).problems);
  }

  /** The constants that a protocol's model depends on, with their values. */
  constantsOf(protocol: ast.ProtocolDeclaration): Map<string, number> {
    const protocols = new Set([protocol]);
    for (const each of protocols) for (const mentioned of this.loweringOf(each).mentions) protocols.add(mentioned);
    return this.constants.valuesBehind(
      [...protocols].flatMap((each) => [...this.loweringOf(each).evaluator.usedConstants]),
    );
  }

  /** What a type as written means; nothing if it has an error. One in its indices goes to `evaluator`. */
  payloadOf(
    type: ast.TypeReference | undefined,
    bindings: Bindings = UNBOUND,
    evaluator: Evaluator = new Evaluator(this.constants),
  ): Payload | undefined {
    if (!ast.isEndpointType(type)) return type?.declaration && this.dataType(type);
    const [protocol, target] = [type.protocol?.ref, type.target?.ref];
    const values = protocol && target && evaluator.indicesOfType(type, target, bindings);
    const node = values && this.startOf(protocol, target, values);
    return node === undefined ? undefined : { kind: 'endpoint', node };
  }

  opaqueType(declaration: ast.TypeDeclaration): Payload {
    return { kind: 'opaque', name: this.opaqueName(declaration) };
  }

  loweringOf(protocol: ast.ProtocolDeclaration): ProtocolLowering {
    if (!this.lowerings.has(protocol)) this.settle([this.lowerAlone(protocol)]);
    return this.lowerings.get(protocol) as ProtocolLowering;
  }

  private dataType(type: ast.DataType): Payload | undefined {
    const { $refText: name, ref: declaration } = type.declaration;
    const basic = BASIC_TYPES.get(name);
    if (basic) return { kind: 'basic', name: basic };
    if (ast.isTypeDeclaration(declaration)) return this.opaqueType(declaration);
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

  private lowerAlone(protocol: ast.ProtocolDeclaration): ProtocolLowering {
    const lowering = new ProtocolLowering(protocol, this.host);
    this.lowerings.set(protocol, lowering);
    lowering.run();
    return lowering;
  }

  /** Builds the types that messages have mentioned so far, and judges what depended on them. */
  private settle(fresh: ProtocolLowering[]): void {
    const mentionsAny = this.undefinedStandIns.length > 0 || fresh.some(({ mentions }) => mentions.size > 0);
    if (fresh.length > 0 && !mentionsAny) return;
    for (const { protocol, target, values, node } of this.undefinedStandIns) {
      if (!this.lowerings.has(protocol)) fresh.push(this.lowerAlone(protocol));
      const start = this.lowerings.get(protocol)?.startOf(target, values);
      if (start !== undefined) this.define(node, start);
    }
    this.undefinedStandIns = [];
    this.spreadErrors();
    const subtyping = new Subtyping(this.graph);
    for (const lowering of fresh.filter(({ sound }) => sound))
      lowering.report(lowering.provisos.flatMap((proviso) => proviso(subtyping)));
    this.spreadErrors();
  }

  private spreadErrors(): void {
    const lowerings = [...this.lowerings.values()].filter(({ mentions }) => mentions.size > 0).reverse();
    for (let changed = true; changed;) {
      changed = false;
      for (const lowering of lowerings) {
        if (!lowering.sound || [...lowering.mentions].every((other) => this.lowerings.get(other)?.sound)) continue;
        lowering.sound = false;
        changed = true;
      }
    }
  }

  private payloadInMessage(type: ast.TypeReference, bindings: Bindings, within: ProtocolLowering): Payload {
    const unknown: Payload = { kind: 'opaque', name: '' };
    if (ast.isDataType(type)) return this.dataType(type) ?? unknown;
    const [protocol, target] = [type.protocol.ref, type.target.ref];
    const values = protocol && target && within.evaluator.indicesOfType(type, target, bindings);
    if (!values) return unknown;
    within.mentions.add(protocol);
    const known = entryOf(this.standIns, target, () => new Map<string, NodeId>());
    let node = known.get(values.join());
    if (node === undefined) {
      known.set(values.join(), (node = this.reserve()));
      this.names.set(node, typeName(protocol, { target, values }));
      this.undefinedStandIns.push({ protocol, target, values, node });
      if (values.length > 0) within.evaluator.countCall(type, type.target.$refText, values);
    }
    return { kind: 'endpoint', node };
  }
}
