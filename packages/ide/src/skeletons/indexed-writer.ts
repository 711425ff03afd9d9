import { CRASH, entryOf, FreshNames, PARAMETER, processNameFor, writeName, type Payload } from '@crashstop/core';
import { ast, indicesAround, isGlobal, visibleConstants, type Processes } from '@crashstop/language';
import { AstUtils } from 'langium';
import { blockLines } from './lines.js';
import { writeMessage, type SkeletonPrinter } from './printer.js';
import { sketchLines } from './sketch-printer.js';
import { everySketchIn, NoSketch, withoutLastEnds, type Sketch } from './sketch.js';
import { Sketcher, type Party, type Surroundings } from './sketcher.js';

/** Whether a process for this protocol should be written with indices, and not from the expanded types. */
export function hasIndices({ types }: Processes, protocol: ast.ProtocolDeclaration): boolean {
  return (
    types.constantsOf(protocol).size > 0 ||
    protocol.roles.some(({ size }) => size) ||
    AstUtils.streamAst(protocol).some((node) => ast.isIndex(node) || (ast.isDo(node) && node.indices.length > 0))
  );
}

/** Writes processes that have the indices, the `for`s and the `if`s of their protocol. Throws {@link NoSketch}. */
export class IndexedWriter {
  private readonly names = new Map<ast.EndpointTarget, string>();
  private readonly wanted = new Set<ast.EndpointTarget>();
  private readonly processNames: FreshNames;

  constructor(
    private readonly processes: Processes,
    private readonly printer: SkeletonPrinter,
    private readonly protocol: ast.ProtocolDeclaration,
  ) {
    this.processNames = new FreshNames(processes.visible.map(({ name }) => name));
  }

  /** Asks for a new process that plays a role or a block. */
  declare(target: ast.EndpointTarget): void {
    this.nameOf(target);
    this.wanted.add(target);
  }

  /** Also asks for the new processes that the statements call. */
  lines(sketches: readonly Sketch[], endpoint: string): string[] {
    const called = new Set(everySketchIn(sketches).map((sketch) => sketch.kind === 'call' && sketch.process));
    for (const [target, name] of this.names) if (called.has(name)) this.wanted.add(target);
    return sketchLines(sketches, endpoint);
  }

  /** The lines of the processes that have been asked for or called. Without `bodyOf`, they are sketched. */
  definitions(bodyOf?: (member: string) => string[]): string[][] {
    const written: string[][] = [];
    for (const target of this.wanted) {
      const own = ast.isLocal(target) ? target.indices.map((index) => writeName(index.name)) : [];
      const body = this.bodyOf(target);
      const wanted = (ast.isLocal(body) && body.member?.name) || 'i';
      const member = roleOf(target).size ? new FreshNames(own).claim(writeName(wanted)) : undefined;
      const indices = member === undefined ? own : [...own, member];
      const brackets = indices.length > 0 ? `[${indices.join(', ')}]` : '';
      const type = `${writeName(this.protocol.name)}@${writeName(target.name ?? '')}${brackets}`;
      const lines =
        bodyOf?.(member ?? '') ?? this.lines(withoutLastEnds(this.play(target, indices, [PARAMETER])), PARAMETER);
      written.push(blockLines({ head: `process ${this.nameOf(target)}${brackets}(${PARAMETER}: ${type})`, lines }));
    }
    return written;
  }

  /** What an endpoint of the type `target[indices]` does. `taken` are the names of the process that is written into. */
  play(target: ast.EndpointTarget, indices: readonly string[], taken: readonly string[]): Sketch[] {
    const body = this.bodyOf(target);
    const declared = ast.isLocal(body) ? [...body.indices, ...(body.member ? [body.member] : [])] : [];
    const role = roleOf(target);
    const self = { role, index: role.size ? indices.at(-1) : undefined };
    return this.sketch(self, body, new Map(declared.map((index, place) => [index, indices[place]])), taken);
  }

  sketch(self: Party, body: ast.DoTarget, given: Surroundings['given'], taken: readonly string[]): Sketch[] {
    const takenNames = [...taken, ...visibleConstants(this.processes.file).keys()];
    return new Sketcher(self, {
      given,
      takenNames,
      playerOf: (block) => this.names.get(block) ?? this.presentPlayerOf(block) ?? this.nameOf(block),
      message: (message, kind) => this.message(message, kind, [...takenNames, ...given.values(), self.index ?? '']),
    }).sketch(body);
  }

  private nameOf(target: ast.EndpointTarget): string {
    return entryOf(this.names, target, () => this.processNames.claim(processNameFor(target.name ?? '')));
  }

  private message(message: ast.Message, kind: 'send' | 'receive', taken: readonly string[]): string {
    const { label = '', payloads } = message;
    const types = payloads.map(({ type }): Payload | undefined =>
      ast.isEndpointType(type) ? undefined : this.processes.types.payloadOf(type),
    );
    const [first] = types;
    if (label === CRASH || (types.length === 1 && first?.kind === 'basic' && first.name === 'unit'))
      return writeMessage(label, []);
    const names = new FreshNames([...taken, ...indicesAround(message).map(({ name }) => name)]);
    const items = types.map((type, place) => {
      if (!type || type.kind === 'endpoint') throw new NoSketch();
      return kind === 'send' ? this.printer.placeholder(type) : writeName(names.claim(payloads[place].name ?? 'value'));
    });
    return writeMessage(label, items);
  }

  /** A process that takes nothing but an endpoint at the block, with the block's indices as its own. */
  private presentPlayerOf(block: ast.Local): string | undefined {
    const player = this.processes.visible.find(({ indices, parameters }) => {
      const type = parameters.length === 1 ? parameters[0].type : undefined;
      if (!ast.isEndpointType(type) || type.target?.ref !== block) return false;
      return type.indices.map(({ $cstNode }) => $cstNode?.text).join() === indices.map(({ name }) => name).join();
    });
    return player && writeName(player.name);
  }

  private bodyOf(target: ast.EndpointTarget): ast.DoTarget {
    const { protocol } = this;
    if (ast.isLocal(target) || isGlobal(protocol)) return ast.isLocal(target) ? target : protocol;
    return protocol.locals.find(({ name, role }) => name === undefined && role.ref === target) as ast.Local;
  }
}

function roleOf(target: ast.EndpointTarget): ast.RoleDeclaration {
  return ast.isLocal(target) ? (target.role.ref as ast.RoleDeclaration) : target;
}
