import fc from 'fast-check';
import type { Protocol } from '../../src/model/protocol.js';
import { reachableNodes, type TypeNode } from '../../src/model/types.js';
import {
  implementType,
  keyOf,
  ProgramTyping,
  rewriteStatements,
  type Expression,
  type ProcessDefinition,
  type Program,
  type SessionProtocol,
  type SkeletonScope,
  type Statement,
} from '../../src/process/index.js';
import { Builder } from '../../src/process/skeleton/builder.js';
import { protocols } from '../support/generators.js';

let lastId = 0;
export const build = new Builder(() => ++lastId);

export interface World {
  nodes: readonly TypeNode[];
  /** `main` opens the first. */
  protocols: readonly SessionProtocol[];
}

export function worldOf({ nodes, ...protocol }: Protocol): World {
  return { nodes, protocols: [{ name: 'P', ...protocol }] };
}

/** A protocol in which one role may hand the other an endpoint, at any point of its type, of a generated protocol. */
export const delegatingWorlds = fc
  .tuple(protocols({ maxRoles: 3 }), fc.nat(), fc.boolean(), fc.boolean())
  .map(([inner, pick, reliableTaker, repeats]): World => {
    const points = reachableNodes(
      inner.nodes,
      inner.roles.map((role) => role.start),
    );
    const payloads = [
      { kind: 'endpoint', node: points[pick % points.length] },
      { kind: 'opaque', name: 'Note' },
    ] as const;
    const [giver, taker] = [inner.nodes.length, inner.nodes.length + 1];
    const branches = (start: number) => [
      { label: 'hand', payloads, next: repeats ? start : 0 },
      { label: 'keep', payloads: [], next: 0 },
    ];
    const nodes: TypeNode[] = [
      ...inner.nodes,
      { kind: 'send', peer: 'Taker', branches: branches(giver) },
      { kind: 'receive', peer: 'Giver', branches: [...branches(taker), { label: 'crash', payloads: [], next: 0 }] },
    ];
    const roles = [
      { name: 'Giver', reliable: false, start: giver },
      { name: 'Taker', reliable: reliableTaker, start: taker },
    ];
    return { nodes, protocols: [{ name: 'Hand', roles, maxCrashes: null }, ...worldOf(inner).protocols] };
  });

export function overQueues(worlds: fc.Arbitrary<World>): fc.Arbitrary<World> {
  const queues = fc.record({ capacity: fc.integer({ min: 1, max: 2 }), volatile: fc.boolean() });
  return fc.tuple(worlds, queues).map(([world, each]) => ({
    ...world,
    protocols: world.protocols.map((protocol) => ({ ...protocol, queues: each })),
  }));
}

export function scopeOf({ protocols: known }: World, processes: readonly ProcessDefinition[] = []): SkeletonScope {
  const types = new Map(
    known.flatMap(({ name: protocol, roles }) =>
      roles.map(({ name, start }) => [start, { protocol, name, node: start }] as const),
    ),
  );
  return { types, protocols: known, opaqueTypes: new Set(['Note']), processes, newId: () => ++lastId };
}

export function programOf(world: World | Program, all: readonly ProcessDefinition[]): Program {
  const { nodes, protocols: known } = world;
  const processes = new Map(all.map((process) => [process.id, process]));
  return { nodes, typeNames: new Map(), processes, protocols: typeof known === 'function' ? known : () => known };
}

/** A skeleton for each role of the first protocol, and a `main` that runs them side by side. */
export function implement(world: World): {
  program: Program;
  main: ProcessDefinition;
  site: Statement & { kind: 'new' };
} {
  const [protocol] = world.protocols;
  const processes: ProcessDefinition[] = [];
  const parts = protocol.roles
    .filter(({ start }) => world.nodes[start].kind !== 'end')
    .map(({ name, start }): Statement[] => {
      const written = implementType(programOf(world, []), scopeOf(world), start, name);
      if (!written) throw new Error(`No skeleton for ${name}.`);
      processes.push(...written);
      return [{ kind: 'call', id: build.id(), process: written[0].id, values: [build.reference(keyOf('s', name))] }];
    });
  const site = { kind: 'new', id: build.id(), binder: build.name('s'), protocol } as const;
  const main = { id: build.id(), name: 'main', parameters: [], body: build.block([site, build.par(parts)]) };
  return { program: programOf(world, [...processes, main]), main, site };
}

export function rewriteProgram(program: Program, rewrite: (statement: Statement) => readonly Statement[]): Program {
  return programOf(
    program,
    [...program.processes.values()].map((process) => ({ ...process, body: rewriteStatements(process.body, rewrite) })),
  );
}

function arithmetic(
  first: Expression,
  ...operations: [operator: '+' | '*' | '%' | '==', operand: number][]
): Expression {
  const applied = operations.map(([operator, operand]) => ({
    id: build.id(),
    operator,
    operand: build.literal(BigInt(operand)),
  }));
  return { kind: 'chain', id: build.id(), first, operations: applied };
}

/** Makes each `if` roll a die, so that the processes take all their branches and not only the first. */
export function withDice(program: Program, seed: number): Program {
  const setDie = (value: Expression): Statement => ({ kind: 'let', id: build.id(), binder: build.name('die'), value });
  const rolling = rewriteProgram(program, (statement) => {
    if (statement.kind !== 'if') return [statement];
    const sides = statement.arms.length + 1;
    const arms = statement.arms.map((arm, side) => ({
      ...arm,
      condition: arithmetic(build.reference('die'), ['%', sides], ['==', side]),
    }));
    return [setDie(arithmetic(build.reference('die'), ['*', 75], ['+', 74], ['%', 65537])), { ...statement, arms }];
  });
  const processes = [...rolling.processes.values()].map((process, index) => ({
    ...process,
    body: build.block([setDie(build.literal(BigInt(seed + index))), ...process.body.statements]),
  }));
  return programOf(program, processes);
}

export function problemsOf(program: Program) {
  const typing = new ProgramTyping(program);
  return [...program.processes.values()].flatMap((process) => typing.of(process).problems);
}
