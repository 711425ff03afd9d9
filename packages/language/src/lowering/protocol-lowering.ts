import { entryOf, type GlobalGraph, type NodeId, type Payload, type Protocol, type Role } from '@crashstop/core';
import { expandClauses } from '../expansion/clauses.js';
import type { Constants } from '../expansion/constants.js';
import { Evaluator } from '../expansion/evaluator.js';
import type { Instance } from '../expansion/expanded.js';
import { Expansion } from '../expansion/expansion.js';
import { expandRules, type RuleSite } from '../expansion/rules.js';
import { protocolShapeProblems } from '../expansion/statement-rules.js';
import * as ast from '../generated/ast.js';
import { isClassicScribble, isGlobal, namedBlocksOf } from '../names/declarations.js';
import { declarationNameProblems } from '../names/name-problems.js';
import { indexedName, type Bindings } from '../problems/bindings.js';
import { isError, type Problem } from '../problems/problem.js';
import { nodesUnder } from '../source/nodes.js';
import { fileOf } from '../source/source-file.js';
import type { PointId } from './flow.js';
import { addForks } from './forks.js';
import { Interactions } from './interactions.js';
import { idleRoles, ruleProblems } from './participation.js';
import { projectProvisionally, type Proviso } from './projection.js';
import { idleHandlers, unreachableStatements } from './reachability.js';
import type { Site } from './sites.js';
import { StatementFlow } from './statement-flow.js';
import type { TypeStore } from './type-store.js';

/** The node at which a role, a member or a block starts, for some values of its indices. */
export interface TypeStart {
  readonly target: ast.EndpointTarget;
  /** As they stand in `Protocol@Name[…]`. */
  readonly values: readonly number[];
  readonly node: NodeId;
}

/** The graph that a global protocol's roles were projected from. */
export interface GlobalModel {
  readonly points: GlobalGraph;
  readonly sites: readonly (Site | undefined)[];
  readonly start: NodeId;
}

/** What lowering one protocol needs of the file that it is lowered for. */
export interface LoweringHost {
  readonly store: TypeStore;
  readonly constants: Constants;
  isReadable(protocol: ast.ProtocolDeclaration): boolean;
  isUsedAsType(protocol: ast.ProtocolDeclaration): boolean;
  payloadOf(type: ast.TypeReference, bindings: Bindings, within: ProtocolLowering): Payload;
  publish(protocol: ast.ProtocolDeclaration, start: TypeStart): void;
}

/** Takes one protocol from its syntax to types in the store. Blocks with indices can be added later, on demand. */
export class ProtocolLowering {
  readonly evaluator: Evaluator;
  /** The protocols whose endpoints its messages carry. */
  readonly mentions = new Set<ast.ProtocolDeclaration>();
  /** What its projections take for granted about those endpoints. */
  readonly provisos: Proviso[] = [];
  readonly starts = new Map<ast.EndpointTarget, Map<string, TypeStart>>();
  /** No error in it, in what it calls, or in what it mentions. */
  sound = false;
  header: Omit<Protocol, 'nodes'> | undefined;
  families: ReadonlyMap<string, readonly string[]> = new Map();
  ruleSites: readonly RuleSite[] = [];
  global: GlobalModel | undefined;
  private expansion: Expansion | undefined;
  private readonly statements: StatementFlow;
  private readonly interactions: Interactions;
  private readonly nodeIds: NodeId[] = [];

  constructor(
    readonly protocol: ast.ProtocolDeclaration,
    private readonly host: LoweringHost,
  ) {
    this.evaluator = new Evaluator(host.constants);
    this.statements = new StatementFlow(protocol);
    this.interactions = new Interactions(this.statements.flow);
  }

  /** With repeats. */
  get problems(): Problem[] {
    return [...this.evaluator.problems, ...this.statements.problems, ...this.interactions.problems];
  }

  report(problems: readonly Problem[]): void {
    for (const problem of problems) this.evaluator.problems.push(problem);
    if (problems.some(isError)) this.sound = false;
  }

  run(): void {
    const { protocol, evaluator, host } = this;
    if (!host.isReadable(protocol)) return;
    this.report(protocolShapeProblems(protocol));
    // What depends on indices or sizes is held to the rules where it is called: at these sizes it may not be.
    const hasFamilies = protocol.aux && protocol.roles.some(({ size }) => size) && !host.isUsedAsType(protocol);
    if (protocol.indices.length > 0 || hasFamilies) {
      this.sound = this.isFaultless([protocol]);
      return;
    }
    const expansion = new Expansion(protocol, evaluator, (type, bindings) => host.payloadOf(type, bindings, this));
    const { cast } = (this.expansion = expansion);
    const clauses = expandClauses(protocol, evaluator);
    if (!cast.complete) return;
    const roots = isGlobal(protocol) ? [expansion.expandGlobal()] : this.expandLocals(expansion);
    const { rules, sites, patterns } = expandRules(protocol, cast, evaluator);
    const starts = this.build(roots);
    if (!starts) return;
    if (isGlobal(protocol)) addForks(this.statements.flow, starts[0], this.statements.successions);
    this.checkReachability(starts);
    if (!this.isFaultless(expansion.usedProtocols)) return;
    this.report(idleHandlers(protocol, this.statements, this.interactions));
    this.report(ruleProblems(patterns, expansion.usedProtocols, this.interactions.points));

    if (!isGlobal(protocol)) this.addLocalTypes();
    // An `aux` protocol need not be projectable on its own, until one of its roles serves as a type.
    else if (!protocol.aux || host.isUsedAsType(protocol))
      this.project(this.interactions.resolve(starts[0]), expansion);
    this.sound = !this.problems.some(isError);
    if (!this.sound || protocol.aux) return;
    // A protocol with no message at all may be there to name the type of a finished endpoint.
    const { points } = this.interactions;
    if (points.length > 1 || !host.isUsedAsType(protocol)) this.report(idleRoles(cast.players, points));
    const allReliable = isClassicScribble(fileOf(protocol));
    const roles = cast.players.map(({ name, declaration, values }): Role => ({
      name,
      reliable: declaration.reliable || allReliable,
      start: this.startOf(declaration, values) as NodeId,
    }));
    this.header = { roles, ...clauses, ...(rules.length > 0 && { rules }) };
    this.families = cast.families;
    this.ruleSites = sites;
  }

  /** The node of `Protocol@Name[values]`. An error in a block that is built for this spoils the protocol. */
  startOf(target: ast.EndpointTarget, values: readonly number[]): NodeId | undefined {
    const known = (): NodeId | undefined => this.starts.get(target)?.get(values.join())?.node;
    if (known() !== undefined || !this.sound || !this.expansion || !ast.isLocal(target)) return known();
    const before = this.problemCount();
    this.sound = this.build([this.expansion.expandLocal(target, values)]) !== undefined;
    if (this.sound) this.resolveStarts();
    if (this.problemCount() > before || this.evaluator.spoiled) this.sound = false;
    if (this.sound) this.addLocalTypes();
    return known();
  }

  /** Each role's type, and each block that needs no index, unless it is only there for other sizes. */
  private expandLocals(expansion: Expansion): Instance[] {
    const { locals } = this.protocol;
    const types = locals.flatMap((local) => {
      const players = expansion.cast.players.filter(({ declaration }) => declaration === local.role.ref);
      const members = local.name !== undefined ? [] : local.role.ref ? players : [{ values: [] }];
      return members.map(({ values }) => expansion.expandLocal(local, values));
    });
    const nodes = nodesUnder(this.protocol);
    const isSized = nodes.some(({ $type }) => $type === 'Conditional' || $type === 'IndexRange');
    const called = new Set(isSized ? nodes.filter(ast.isDo).map(({ target }) => target.ref) : []);
    const blocks = namedBlocksOf(this.protocol).filter(
      (block) =>
        block.indices.length === 0 && !block.role.ref?.size && (expansion.hasExpanded(block) || !called.has(block)),
    );
    return [...types, ...blocks.map((block) => expansion.expandLocal(block, []))];
  }

  private build(roots: readonly Instance[]): PointId[] | undefined {
    if (this.evaluator.exhausted) return undefined;
    const starts = roots.map((root) => this.statements.add(root));
    return this.statements.complete ? starts : undefined;
  }

  private checkReachability(starts: readonly PointId[]): void {
    for (const start of starts) this.interactions.resolve(start);
    if (!isGlobal(this.protocol)) this.resolveStarts();
    const dead = unreachableStatements(this.protocol, this.statements, starts);
    // What never runs is still held to the rules.
    for (const { start } of dead) this.interactions.resolve(start);
    this.report(dead.map(({ problem }) => problem));
  }

  private resolveStarts(): void {
    for (const start of this.statements.newStarts.values()) this.interactions.resolve(start);
  }

  private isFaultless(used: Iterable<ast.ProtocolDeclaration>): boolean {
    return (
      !this.problems.some(isError) &&
      !this.evaluator.spoiled &&
      [...used].every((protocol) => this.host.isReadable(protocol) && !declarationNameProblems(protocol).some(isError))
    );
  }

  private problemCount(): number {
    return this.evaluator.problems.length + this.statements.problems.length + this.interactions.problems.length;
  }

  private addLocalTypes(): void {
    this.host.store.addLocal(this.interactions, this.nodeIds);
    for (const [{ origin, values }, point] of this.statements.newStarts) {
      const local = origin as ast.Local;
      const target = local.name === undefined ? (local.role.ref as ast.RoleDeclaration) : local;
      this.addStart({ target, values, node: this.nodeIds[this.interactions.resolve(point)] });
    }
    this.statements.newStarts.clear();
  }

  private project(start: NodeId, { cast }: Expansion): void {
    const { interactions, host } = this;
    this.global = { points: interactions.points, sites: interactions.sites, start };
    for (const { name, declaration, values } of cast.players) {
      const place = { node: declaration, property: 'name' };
      const { start: node, proviso } = projectProvisionally({ interactions, start }, name, place, host.store);
      if (typeof node !== 'number') {
        this.report([node]);
        // Each of many members could take as long to fail.
        if (node.code === 'limit') return;
        continue;
      }
      this.addStart({ target: declaration, values, node });
      this.provisos.push(proviso);
    }
  }

  private addStart(start: TypeStart): void {
    entryOf(this.starts, start.target, () => new Map<string, TypeStart>()).set(start.values.join(), start);
    this.host.publish(this.protocol, start);
  }
}

/** `Commit@Voter[2]`. */
export function typeName(protocol: ast.ProtocolDeclaration, { target, values }: Omit<TypeStart, 'node'>): string {
  return `${protocol.name}@${indexedName(target.name ?? '', values)}`;
}
