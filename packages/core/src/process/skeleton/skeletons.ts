import { findBranch, type NodeId } from '../../model/types.js';
import { flowOf } from '../flow.js';
import {
  blocksOf,
  referenceKey,
  rewriteStatements,
  type Block,
  type ProcessDefinition,
  type Program,
  type ReceiveBranch,
  type ReceiveStatement,
  type Statement,
  type SyntaxId,
} from '../program.js';
import { errorsOf, type ProcessTyping } from '../typing/findings.js';
import { ProgramTyping } from '../typing/typing.js';
import type { Join } from './layout.js';
import type { SkeletonScope } from './scope.js';
import { SkeletonWriter, TooLarge } from './writer.js';

/** A join that no type leads to: something follows the block, and no path may get there. */
const NO_WAY_ON = -1;

/**
 * A well-typed process that plays a type, and after it those that it calls: one for each named block, and for the
 * roles of the sessions that it opens in order to delegate. Nothing if the code would be too large.
 */
export function implementType(
  program: Program,
  scope: SkeletonScope,
  node: NodeId,
  name: string,
): ProcessDefinition[] | undefined {
  return unlessTooLarge(() => {
    const writer = new SkeletonWriter(program.nodes, scope);
    writer.declare(node, name);
    return writer.definitions();
  });
}

/** For each of the types, the body of a process that plays it. */
export function implementMembers(
  program: Program,
  scope: SkeletonScope,
  nodes: readonly NodeId[],
): { bodies: Statement[][]; helpers: ProcessDefinition[] } | undefined {
  return unlessTooLarge(() => {
    const writer = new SkeletonWriter(program.nodes, scope);
    return { bodies: nodes.map((node) => writer.bodyFor(node)), helpers: writer.definitions() };
  });
}

export interface NewBranches {
  readonly branches: readonly ReceiveBranch[];
  /** The new processes that the branches call. */
  readonly helpers: readonly ProcessDefinition[];
}

/**
 * Branches for labels that a receive lacks. They rejoin the code after it if that suits them, and else play out all
 * that the process holds. Nothing if neither can be done without a new error.
 */
export function writeBranches(
  typing: ProgramTyping,
  scope: SkeletonScope,
  receive: ReceiveStatement,
  labels: readonly string[],
): NewBranches | undefined {
  const definition = typing.calls.ownerOf(receive);
  for (const style of ['rejoin', 'repeat', 'finish'] as const) {
    const written = unlessTooLarge(() => draftBranches(typing, scope, receive, labels, style));
    if (!written) continue;
    const body = rewriteStatements(definition.body, (statement) => [
      statement.kind === 'receive' && statement.id === receive.id
        ? { ...statement, branches: [...statement.branches, ...written.branches] }
        : statement,
    ]);
    if (mends(typing, definition, receive.id, body, written.helpers)) return written;
  }
  return undefined;
}

export interface NewStatements {
  readonly statements: readonly Statement[];
  readonly helpers: readonly ProcessDefinition[];
}

/** Statements to add to a process that stops short, so that it plays out its endpoints. Nothing if its paths need different ones. */
export function writeRest(
  typing: ProgramTyping,
  scope: SkeletonScope,
  definition: ProcessDefinition,
): NewStatements | undefined {
  const { id, statements: present } = definition.body;
  const ends = typing.of(definition).environments.get(id) ?? [];
  const open = ends.at(0)?.endpoints() ?? [];
  if (open.length === 0 || ends.some((end) => end.endpoints().length !== open.length)) return undefined;
  return unlessTooLarge(() => {
    const writer = new SkeletonWriter(typing.program.nodes, scope, namesIn(definition));
    const statements = writer.playOut(open);
    const helpers = writer.definitions();
    return mends(typing, definition, id, { id, statements: [...present, ...statements] }, helpers)
      ? { statements, helpers }
      : undefined;
  });
}

/** Whether a process has no more errors with the new body than with its own, leaving aside those at the place being mended. */
function mends(
  typing: ProgramTyping,
  definition: ProcessDefinition,
  place: SyntaxId,
  body: Block,
  helpers: readonly ProcessDefinition[],
): boolean {
  const errorCount = (found: ProcessTyping): number => errorsOf(found).filter(({ at }) => at !== place).length;
  const changed = { ...definition, body };
  const processes = new Map([
    ...typing.program.processes,
    ...[changed, ...helpers].map((process) => [process.id, process] as const),
  ]);
  return (
    errorCount(new ProgramTyping({ ...typing.program, processes }).of(changed)) <= errorCount(typing.of(definition))
  );
}

/** `rejoin` may go on after the receive or round a loop, `repeat` only round a loop, and `finish` does neither. */
function draftBranches(
  typing: ProgramTyping,
  scope: SkeletonScope,
  receive: ReceiveStatement,
  labels: readonly string[],
  style: 'rejoin' | 'repeat' | 'finish',
): NewBranches | undefined {
  const definition = typing.calls.ownerOf(receive);
  const { environments } = typing.of(definition);
  const key = referenceKey(receive.endpoint);
  const around = enclosing(definition.body, receive) ?? [];
  const loops = new Map<NodeId, SyntaxId>();
  for (const { kind, id } of style === 'finish' ? [] : around) {
    const node = kind === 'rec' ? environments.get(id)?.at(0)?.endpoint(key)?.node : undefined;
    if (node !== undefined) loops.set(node, id);
  }
  const next = flowOf(definition).next(receive);
  const nextNode = next && style === 'rejoin' ? environments.get(next.id)?.at(0)?.endpoint(key)?.node : undefined;
  const othersGoOn =
    next && style === 'rejoin' && environments.get(next.id)?.some((after) => after.endpoints().length > 0);
  const writer = new SkeletonWriter(typing.program.nodes, scope, namesIn(definition));
  const branches = labels.flatMap((label) => {
    for (const environment of environments.get(receive.id) ?? []) {
      const id = environment.endpoint(key)?.node;
      const node = id === undefined ? undefined : typing.program.nodes[id];
      const branch = node?.kind === 'receive' ? findBranch(node, label) : undefined;
      if (id === undefined || !branch) continue;
      const join: Join | undefined =
        othersGoOn && nextNode === undefined
          ? undefined
          : next && { node: nextNode ?? NO_WAY_ON, weight: 1, reached: false };
      const others = style === 'finish' ? environment.endpoints().filter((other) => other.key !== key) : [];
      return [writer.branch(id, branch, { key, join, loops, depth: around.length }, others)];
    }
    return [];
  });
  return branches.length === labels.length ? { branches, helpers: writer.definitions() } : undefined;
}

function unlessTooLarge<T>(write: () => T): T | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof TooLarge) return undefined;
    throw error;
  }
}

function namesIn(definition: ProcessDefinition): string[] {
  const flow = flowOf(definition);
  const binders = [undefined, ...flow.statements].flatMap((statement) =>
    flow.edgesInto(statement).flatMap((edge) => edge.binders),
  );
  return [
    ...binders.map(({ text }) => text),
    ...flow.statements.flatMap((statement) => (statement.kind === 'rec' ? [statement.name] : [])),
  ];
}

/** The statements around `target`, outermost first. */
function enclosing(block: Block, target: Statement): Statement[] | undefined {
  for (const statement of block.statements) {
    if (statement === target) return [];
    for (const inner of blocksOf(statement)) {
      const path = enclosing(inner, target);
      if (path) return [statement, ...path];
    }
  }
  return undefined;
}
