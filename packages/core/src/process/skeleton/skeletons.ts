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
import { PROCESS_PROBLEMS, type ProcessTyping } from '../typing/findings.js';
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
export function implementType(program: Program, scope: SkeletonScope, node: NodeId, name: string): ProcessDefinition[] | undefined {
  return unlessTooLarge(() => {
    const writer = new SkeletonWriter(program.nodes, scope);
    writer.declare(node, name);
    return writer.definitions();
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
export function writeBranches(typing: ProgramTyping, scope: SkeletonScope, receive: ReceiveStatement, labels: readonly string[]): NewBranches | undefined {
  const definition = typing.calls.ownerOf(receive);
  const errorCount = ({ problems }: ProcessTyping): number =>
    problems.filter(({ code, at }) => PROCESS_PROBLEMS[code] === 'error' && at !== receive.id).length;
  const addsNoError = ({ branches, helpers }: NewBranches): boolean => {
    const extend = (statement: Statement): Statement[] => [
      statement.kind === 'receive' && statement.id === receive.id ? { ...statement, branches: [...statement.branches, ...branches] } : statement,
    ];
    const changed = { ...definition, body: rewriteStatements(definition.body, extend) };
    const processes = new Map([...typing.program.processes, ...[changed, ...helpers].map((process) => [process.id, process] as const)]);
    return errorCount(new ProgramTyping({ ...typing.program, processes }).of(changed)) <= errorCount(typing.of(definition));
  };
  for (const style of ['rejoin', 'repeat', 'finish'] as const) {
    const written = unlessTooLarge(() => draftBranches(typing, scope, receive, labels, style));
    if (written && addsNoError(written)) return written;
  }
  return undefined;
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
  const othersGoOn = next && style === 'rejoin' && environments.get(next.id)?.some((after) => after.endpoints().length > 0);
  const writer = new SkeletonWriter(typing.program.nodes, scope, namesIn(definition));
  const branches = labels.flatMap((label) => {
    for (const environment of environments.get(receive.id) ?? []) {
      const id = environment.endpoint(key)?.node;
      const node = id === undefined ? undefined : typing.program.nodes[id];
      const branch = node?.kind === 'receive' ? findBranch(node, label) : undefined;
      if (id === undefined || !branch) continue;
      const join: Join | undefined = othersGoOn && nextNode === undefined ? undefined : next && { node: nextNode ?? NO_WAY_ON, weight: 1, reached: false };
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
  const binders = flow.statements.flatMap((statement) => flow.edgesInto(statement).flatMap((edge) => edge.binders));
  return [...binders.map(({ text }) => text), ...flow.statements.flatMap((statement) => (statement.kind === 'rec' ? [statement.name] : []))];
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
