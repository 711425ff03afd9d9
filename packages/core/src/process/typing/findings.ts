import type { NodeId, Payload } from '../../model/types.js';
import { entryOf } from '../../model/collections.js';
import { isData, type Environment } from './environment.js';
import { sameData } from '../operators.js';
import type { Name, NewStatement, SessionProtocol, SyntaxId } from '../program.js';

export const PROCESS_PROBLEMS = {
  'missing-crash-branch': 'error',
  'missing-branch': 'error',
  'unknown-label': 'error',
  'wrong-peer': 'error',
  'wrong-action': 'error',
  'payload-mismatch': 'error',
  'wrong-argument': 'error',
  'type-mismatch': 'error',
  'unknown-variable': 'error',
  'unknown-role': 'error',
  'duplicate-name': 'error',
  'duplicate-label': 'error',
  'sent-crash': 'error',
  'endpoint-gone': 'error',
  'endpoint-finished': 'error',
  'endpoint-unfinished': 'error',
  'endpoint-shared': 'error',
  'endpoint-overwritten': 'error',
  limit: 'error',
  'unreachable-branch': 'warning',
  'unreachable-statement': 'error',
  'endless-loop': 'warning',
  'skipped-statements': 'warning',
  'reliable-delegated': 'warning',
} as const;

export type ProcessProblemCode = keyof typeof PROCESS_PROBLEMS;

/** A node of the type graph, or one of its branches. */
export interface TypePlace {
  readonly node: NodeId;
  readonly label?: string;
}

export interface ProcessProblem {
  readonly code: ProcessProblemCode;
  readonly at: SyntaxId;
  readonly message: string;
  /** Where the protocol says what it expects. */
  readonly expected?: TypePlace;
  readonly related?: { readonly at: SyntaxId; readonly message: string };
  /** The names that would be right in place of the one at fault, or the labels that a receive lacks. */
  readonly alternatives?: readonly string[];
}

/** What typing finds out about one process. Several paths can reach one place, so each table gives several answers. */
export interface ProcessTyping {
  readonly problems: readonly ProcessProblem[];
  /** Whether some part was taken on trust, since it is half typed, unknown, or of a protocol that has errors. */
  readonly hasGaps: boolean;
  /** The environments before each statement, and at the end of each block. */
  readonly environments: ReadonlyMap<SyntaxId, readonly Environment[]>;
  /** The types of each binder and each reference. An endpoint's is what remains of it there. */
  readonly types: ReadonlyMap<SyntaxId, readonly Payload[]>;
  /** The nodes whose peer each peer name stands for, and whose branch of that name each label stands for. */
  readonly nodes: ReadonlyMap<SyntaxId, ReadonlySet<NodeId>>;
  /** The protocol of each session variable, and of each role in `s[Role]`. */
  readonly protocols: ReadonlyMap<SyntaxId, SessionProtocol>;
  /** Each needs its protocol to be safe, which only the checker can say. */
  readonly sessions: readonly NewStatement[];
}

export function errorsOf({ problems }: ProcessTyping): ProcessProblem[] {
  return problems.filter(({ code }) => PROCESS_PROBLEMS[code] === 'error');
}

export function isEndpointAt({ types }: ProcessTyping, id: SyntaxId): boolean {
  return types.get(id)?.some(({ kind }) => kind === 'endpoint') ?? false;
}

/** After an error, a variable has no type. */
export function mayBeEndpointAt(typing: ProcessTyping, id: SyntaxId): boolean {
  return !typing.types.has(id) || isEndpointAt(typing, id);
}

export function isWellTyped(typing: ProcessTyping): boolean {
  return !typing.hasGaps && errorsOf(typing).length === 0;
}

/** Collects a {@link ProcessTyping}. */
export class Findings implements ProcessTyping {
  readonly problems: ProcessProblem[] = [];
  hasGaps = false;
  readonly environments = new Map<SyntaxId, Environment[]>();
  readonly types = new Map<SyntaxId, Payload[]>();
  readonly nodes = new Map<SyntaxId, Set<NodeId>>();
  readonly protocols = new Map<SyntaxId, SessionProtocol>();
  readonly sessions: NewStatement[] = [];
  private readonly reported = new Set<string>();
  private readonly endpointTypes = new Map<SyntaxId, Set<NodeId>>();

  /** A place gets one problem of a kind about one subject, however many paths reach it. */
  report(problem: ProcessProblem, subject = ''): void {
    const identity = `${problem.at} ${problem.code} ${subject}`;
    if (!this.reported.has(identity)) this.problems.push(problem);
    this.reported.add(identity);
  }

  noteEnvironments(at: SyntaxId, environments: readonly Environment[]): void {
    const known = entryOf(this.environments, at, () => []);
    for (const environment of environments) known.push(environment);
  }

  noteType(at: SyntaxId, type: Payload): void {
    const known = entryOf(this.types, at, () => []);
    if (isData(type)) {
      if (!known.some((other) => isData(other) && sameData(type, other))) known.push(type);
      return;
    }
    const nodes = entryOf(this.endpointTypes, at, () => new Set());
    if (!nodes.has(type.node)) known.push(type);
    nodes.add(type.node);
  }

  noteNode(name: Name, node: NodeId): void {
    entryOf(this.nodes, name.id, () => new Set()).add(node);
  }
}
