import { entryOf, implementMembers, implementType, type NodeId } from '@crashstop/core';
import { ast, UNBOUND, type Processes } from '@crashstop/language';
import type { TextEdit } from 'vscode-languageserver-types';
import { hasIndices, IndexedWriter } from './indexed-writer.js';
import { constantsIn, expressionFor } from './indices.js';
import { Insertions } from './insertion.js';
import { chainedLines } from './lines.js';
import { SkeletonPrinter } from './printer.js';
import { skeletonScope } from './scope.js';
import { firstThatTypes } from './trial.js';

/**
 * Adds a process that plays a role or a block, and those that it calls. It has the indices of its protocol if a process
 * can say the same with them, and else is written out for the present sizes.
 */
export function implementation(
  processes: Processes,
  protocol: ast.ProtocolDeclaration,
  target: ast.EndpointTarget,
): TextEdit[] | undefined {
  const { types } = processes;
  const starts = types.startsOf(protocol).filter((start) => start.target === target);
  if (starts.every(({ node }) => types.graph[node].kind === 'end')) return undefined;
  const nodes = starts.map(({ node }) => node);
  const expanded = (): TextEdit[] | undefined =>
    starts[0].values.length === 0
      ? fromType(processes, protocol, target, nodes[0])
      : ast.isRoleDeclaration(target)
        ? fromMembersTypes(processes, protocol, target, nodes)
        : undefined;
  if (!hasIndices(processes, protocol)) return expanded();
  return firstThatTypes(processes.file, 0, [() => sketched(processes, protocol, target), expanded]);
}

function sketched(processes: Processes, protocol: ast.ProtocolDeclaration, target: ast.EndpointTarget): TextEdit[] {
  const printer = new SkeletonPrinter(skeletonScope(processes), []);
  const writer = new IndexedWriter(processes, printer, protocol);
  writer.declare(target);
  return new Insertions(processes.file).declarations(printer, writer.definitions());
}

function fromType(
  processes: Processes,
  protocol: ast.ProtocolDeclaration,
  { name = '' }: ast.EndpointTarget,
  node: NodeId,
): TextEdit[] | undefined {
  const { types: named, ...rest } = skeletonScope(processes);
  if (!named.has(node)) return undefined;
  // Several roles or blocks can start at one node, and the parameter should have the name that was picked.
  const scope = { ...rest, types: new Map(named).set(node, { protocol: protocol.name, name, node }) };
  const definitions = implementType(processes.program, scope, node, name);
  if (!definitions) return undefined;
  const printer = new SkeletonPrinter(scope, definitions);
  return new Insertions(processes.file).declarations(printer, printer.processes(definitions));
}

/** One process for a family, in which members with the same code share an arm of an `if`. */
function fromMembersTypes(
  processes: Processes,
  protocol: ast.ProtocolDeclaration,
  family: ast.RoleDeclaration,
  nodes: readonly NodeId[],
): TextEdit[] | undefined {
  const scope = skeletonScope(processes);
  const written = implementMembers(processes.program, scope, nodes);
  if (!written) return undefined;
  const printer = new SkeletonPrinter(scope, written.helpers);
  const groups = new Map<string, { lines: string[]; numbers: number[] }>();
  written.bodies.forEach((body, index) => {
    const lines = printer.statements(body);
    entryOf(groups, lines.join('\n'), () => ({ lines, numbers: [] })).numbers.push(index + 1);
  });
  // The largest group goes last, where it needs no condition and takes any further members.
  const arms = [...groups.values()].sort((a, b) => a.numbers.length - b.numbers.length);
  const bodyFor = (member: string): string[] => {
    const test = (numbers: readonly number[]): string =>
      numbers
        .map(
          (number) => `${member} == ${expressionFor([{ bindings: UNBOUND, value: number }], constantsIn(processes))}`,
        )
        .join(' || ');
    const heads = arms.map(({ numbers }, at) =>
      [...(at > 0 ? ['else'] : []), ...(at < arms.length - 1 ? ['if', test(numbers)] : [])].join(' '),
    );
    return arms.length === 1 ? arms[0].lines : chainedLines(arms.map(({ lines }, at) => ({ head: heads[at], lines })));
  };
  const writer = new IndexedWriter(processes, printer, protocol);
  writer.declare(family);
  return new Insertions(processes.file).declarations(printer, [
    ...writer.definitions(bodyFor),
    ...printer.processes(written.helpers),
  ]);
}
