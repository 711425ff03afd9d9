import {
  flowOf,
  memberNamed,
  writeBranches,
  writeName,
  writeRest,
  type NodeId,
  type ProcessDefinition,
  type ProcessProblem,
  type ReceiveStatement,
} from '@crashstop/core';
import { ast, indicesAround, UNBOUND, type Bindings, type Processes } from '@crashstop/language';
import { AstUtils } from 'langium';
import type { TextEdit } from 'vscode-languageserver-types';
import { around } from '../text/containers.js';
import { hasIndices, IndexedWriter } from './indexed-writer.js';
import { constantsIn, expressionFor } from './indices.js';
import { Insertions } from './insertion.js';
import { blockLines } from './lines.js';
import { SkeletonPrinter } from './printer.js';
import { skeletonScope, type FileScope } from './scope.js';
import { everySketchIn, NoSketch, toTheEnd, withoutLastEnds, type Sketch, type SketchBranch } from './sketch.js';
import { firstThatTypes } from './trial.js';

/** What a new branch may hold: nothing, the protocol's own branch, or all that the role has left to do. */
const BRANCH_BODIES: readonly ((branch: SketchBranch) => Sketch[])[] = [
  () => [],
  ({ body }) => body,
  ({ body, origin }) => toTheEnd(body, origin.after),
];

/** Writes what a process lacks. Where it has copies, the new code is for them all. */
export class Additions {
  private readonly scope: FileScope;
  private readonly insertions: Insertions;

  constructor(
    private readonly processes: Processes,
    private readonly declaration: ast.ProcessDeclaration,
  ) {
    this.scope = skeletonScope(processes);
    this.insertions = new Insertions(processes.file);
  }

  /** `problems` are those of one receive, in each copy that lacks the labels. */
  branches(problems: readonly ProcessProblem[], labels: readonly string[]): TextEdit[] | undefined {
    const [{ at, expected }] = problems;
    const expanded = (): TextEdit[] | undefined => this.branchesFromType(at, labels);
    const owner = expected && this.processes.typing.owners.of(expected.node);
    const protocol = owner && this.processes.declarationOf(owner.protocol);
    const sketched = (protocol && hasIndices(this.processes, protocol) ? BRANCH_BODIES : []).map(
      (bodyOf) => () => this.sketchedBranches(protocol as ast.ProtocolDeclaration, problems, labels, bodyOf),
    );
    return this.best(sketched, expanded);
  }

  /** Statements that play out the endpoints of a process that stops short. */
  rest(): TextEdit[] | undefined {
    const { parameters, body } = this.declaration;
    const [only, ...more] = parameters.filter(({ type }) => ast.isEndpointType(type));
    const type = ast.isEndpointType(only?.type) && more.length === 0 ? only.type : undefined;
    const [protocol, target] = [type?.protocol.ref, type?.target.ref];
    if (!type || !protocol || !target || body.statements.length > 0 || !hasIndices(this.processes, protocol))
      return this.best([], () => this.restFromType());
    const sketched = (): TextEdit[] => {
      const printer = new SkeletonPrinter(this.scope, []);
      const writer = new IndexedWriter(this.processes, printer, protocol);
      const indices = type.indices.map(({ $cstNode }) => $cstNode?.text ?? '');
      const sketches = withoutLastEnds(writer.play(target, indices, this.takenNames()));
      return [
        ...this.insertions.beforeClosingBrace(body, undefined, writer.lines(sketches, writeName(only.name))),
        ...this.insertions.declarations(printer, writer.definitions()),
      ];
    };
    return this.best([sketched], () => this.restFromType());
  }

  /** What is written from a type has been typed already, but for one copy only. */
  private best(
    sketched: readonly (() => TextEdit[])[],
    expanded: () => TextEdit[] | undefined,
  ): TextEdit[] | undefined {
    if (sketched.length === 0 && !this.processes.isCopied(this.declaration)) return expanded();
    return firstThatTypes(this.processes.file, 1, [...sketched, expanded]);
  }

  private sketchedBranches(
    protocol: ast.ProtocolDeclaration,
    problems: readonly ProcessProblem[],
    labels: readonly string[],
    bodyOf: (branch: SketchBranch) => Sketch[],
  ): TextEdit[] {
    const { map, types, typing } = this.processes;
    const receive = map.nodeOf(problems[0].at) as ast.Receive;
    const copies = problems.map(({ at, expected }) => ({
      bindings: map.copyOf(at)?.bindings ?? UNBOUND,
      node: expected?.node as NodeId,
    }));
    const fit = (valueAt: (node: NodeId) => number | undefined): string | undefined =>
      expressionFor(
        copies.map(({ bindings, node }) => ({ bindings, value: valueAt(node) ?? NaN })),
        constantsIn(this.processes),
      );
    const siteBindings = (node: NodeId): Bindings | undefined => types.sites[node].at(0)?.bindings;
    const playerAt = (node: NodeId): string => typing.owners.of(node)?.role.name ?? '';
    const [{ node: first }] = copies;
    const origins = labels.flatMap((label) => types.sites[first].at(0)?.messages.get(label) ?? []);
    const family = memberNamed(playerAt(first))?.family;
    const role = protocol.roles.find(({ name }) => name === (family ?? playerAt(first)));
    if (!role || origins.length < labels.length) throw new NoSketch();

    const indices = indicesAround(origins[0]).flatMap((index) => {
      const text = fit((node) => siteBindings(node)?.indices.get(index.name));
      return text === undefined ? [] : [[index, text] as const];
    });
    const loops = around(receive, ast.isProcessRec).map(({ name }) => writeName(name));
    const loopsOfProtocol = around(origins[0], ast.isRec).slice(0, loops.length);
    const printer = new SkeletonPrinter(this.scope, []);
    const writer = new IndexedWriter(this.processes, printer, protocol);
    const sketches = writer.sketch(
      { role, index: family && (fit((node) => memberNamed(playerAt(node))?.number) ?? '') },
      AstUtils.getContainerOfType(origins[0], ast.isLocal) ?? protocol,
      new Map<ast.Index | ast.Rec, string>([
        ...indices,
        ...loopsOfProtocol.map((loop, at) => [loop, loops[at]] as const),
      ]),
      this.takenNames(),
    );
    const all = everySketchIn(sketches).flatMap((sketch) => (sketch.kind === 'receive' ? sketch.branches : []));
    const { variable, roles } = receive.channel;
    const endpoint = writeName(variable) + (roles.length > 1 ? `[${roles[0].$cstNode?.text}]` : '');
    const lines = origins.flatMap((node) => {
      const branch = all.find(({ origin }) => origin.node === node);
      if (!branch) throw new NoSketch();
      return blockLines({ head: branch.pattern, lines: writer.lines(bodyOf(branch), endpoint) });
    });
    return [
      ...this.insertions.branches(receive, lines),
      ...this.insertions.declarations(printer, writer.definitions()),
    ];
  }

  private branchesFromType(at: number, labels: readonly string[]): TextEdit[] | undefined {
    const { map, program, typing } = this.processes;
    const copy = map.copyOf(at);
    const definition = (copy ? program.processes.get(copy.process) : this.first()) as ProcessDefinition;
    const { statements } = flowOf(definition);
    const written = writeBranches(
      typing,
      this.scope,
      statements.find(({ id }) => id === at) as ReceiveStatement,
      labels,
    );
    if (!written) return undefined;
    const loops = statements.filter((statement) => statement.kind === 'rec');
    const printer = new SkeletonPrinter(this.scope, [...written.helpers, ...loops]);
    const lines = written.branches.flatMap((branch) => printer.branch(branch));
    return [
      ...this.insertions.branches(map.nodeOf(at) as ast.Receive, lines),
      ...this.insertions.declarations(printer, printer.processes(written.helpers)),
    ];
  }

  private restFromType(): TextEdit[] | undefined {
    const written = writeRest(this.processes.typing, this.scope, this.first());
    if (!written) return undefined;
    const { body } = this.declaration;
    const printer = new SkeletonPrinter(this.scope, written.helpers);
    return [
      ...this.insertions.beforeClosingBrace(body, body.statements.at(-1), printer.statements(written.statements)),
      ...this.insertions.declarations(printer, printer.processes(written.helpers)),
    ];
  }

  private first(): ProcessDefinition {
    return this.processes.instancesOf(this.declaration)[0];
  }

  /** The variables and indices of the process. */
  private takenNames(): string[] {
    const { map } = this.processes;
    const binders = map.occurrences.filter(({ kind, process }) => kind === 'binder' && process === this.declaration);
    const indices = AstUtils.streamAst(this.declaration).filter(ast.isIndex);
    return [...binders.map(({ name }) => name.text), ...indices.map(({ name }) => name)];
  }
}
