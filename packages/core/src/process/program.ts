import type { Protocol } from '../model/protocol.js';
import type { NodeId, Payload, TypeGraph } from '../model/types.js';

/** Names one piece of a program. Results speak in ids, and the language layer maps them to source. */
export type SyntaxId = number;

/** One occurrence of a variable, role or label. */
export interface Name {
  readonly id: SyntaxId;
  readonly text: string;
}

/** `x`, or `s[Role]`. */
export interface Reference {
  readonly kind: 'reference';
  readonly id: SyntaxId;
  readonly variable: Name;
  readonly role?: Name;
}

/** An `int` is a bigint, a `real` a number, and `null` is the unit value. */
export type Literal = bigint | number | boolean | string | null;

export type BinaryOperator = '+' | '-' | '*' | '/' | '%' | '<' | '<=' | '>' | '>=' | '==' | '!=' | '&&' | '||';

export interface Operation {
  readonly id: SyntaxId;
  readonly operator: BinaryOperator;
  readonly operand: Expression;
}

export type Expression =
  | Reference
  | { readonly kind: 'literal'; readonly id: SyntaxId; readonly value: Literal }
  | { readonly kind: 'unary'; readonly id: SyntaxId; readonly operator: '-' | '!'; readonly operand: Expression }
  /** Applied from left to right, so that a long sum is a list and not a deep tree. */
  | {
      readonly kind: 'chain';
      readonly id: SyntaxId;
      readonly first: Expression;
      readonly operations: readonly Operation[];
    }
  | { readonly kind: 'opaque'; readonly id: SyntaxId; readonly type: string; readonly values: readonly Expression[] }
  /** Half-typed. */
  | { readonly kind: 'invalid'; readonly id: SyntaxId };

/** Its id stands for its end: the place that a path reaches after the last statement. */
export interface Block {
  readonly id: SyntaxId;
  readonly statements: readonly Statement[];
}

export interface SendStatement {
  readonly kind: 'send';
  readonly id: SyntaxId;
  readonly endpoint: Reference;
  readonly peer: Name;
  readonly label: Name;
  readonly values: readonly Expression[];
}

export interface ReceiveBranch {
  readonly id: SyntaxId;
  readonly label: Name;
  readonly binders: readonly Name[];
  readonly body: Block;
}

/** A lone receive is one branch with an empty body: variables follow paths, so its binders outlive it. */
export interface ReceiveStatement {
  readonly kind: 'receive';
  readonly id: SyntaxId;
  readonly endpoint: Reference;
  readonly peer: Name;
  readonly branches: readonly ReceiveBranch[];
}

export type Action = SendStatement | ReceiveStatement;

export interface IfStatement {
  readonly kind: 'if';
  readonly id: SyntaxId;
  /** The `if` and each `else if`. */
  readonly arms: readonly { readonly condition: Expression; readonly body: Block }[];
  readonly otherwise: Block;
}

export interface RecStatement {
  readonly kind: 'rec';
  readonly id: SyntaxId;
  readonly name: string;
  readonly body: Block;
}

export interface CallStatement {
  readonly kind: 'call';
  readonly id: SyntaxId;
  /** Nothing if no process has the name. */
  readonly process: SyntaxId | undefined;
  readonly values: readonly Expression[];
}

/** A protocol as `new` sees it. Its roles start in the program's graph. */
export interface SessionProtocol extends Omit<Protocol, 'nodes'> {
  readonly name: string;
}

export interface NewStatement {
  readonly kind: 'new';
  readonly id: SyntaxId;
  readonly binder: Name;
  /** Nothing if the protocol is unknown or has errors. */
  readonly protocol: SessionProtocol | undefined;
}

export interface LetStatement {
  readonly kind: 'let';
  readonly id: SyntaxId;
  readonly binder: Name;
  readonly value: Expression;
}

export interface ParStatement {
  readonly kind: 'par';
  readonly id: SyntaxId;
  readonly parts: readonly Block[];
}

export type Statement =
  | Action
  | IfStatement
  | RecStatement
  | CallStatement
  | NewStatement
  | LetStatement
  | ParStatement
  | { readonly kind: 'print'; readonly id: SyntaxId; readonly values: readonly Expression[] }
  /** `isNextRound`: nobody wrote it; it closes a `for` that is not unrolled. */
  | {
      readonly kind: 'continue';
      readonly id: SyntaxId;
      readonly loop: SyntaxId | undefined;
      readonly isNextRound?: true;
    }
  | { readonly kind: 'end'; readonly id: SyntaxId }
  /** Half-typed: it may have done anything to the endpoints. */
  | { readonly kind: 'invalid'; readonly id: SyntaxId };

export interface Parameter {
  readonly binder: Name;
  /** Nothing if the type is unknown or its protocol has errors. */
  readonly type: Payload | undefined;
}

export interface ProcessDefinition {
  readonly id: SyntaxId;
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly body: Block;
}

/** Processes, and one graph for all the protocols that they use. */
export interface Program {
  readonly nodes: TypeGraph;
  /** `Protocol@Name`, for the nodes that have a name. */
  readonly typeNames: ReadonlyMap<NodeId, string>;
  readonly processes: ReadonlyMap<SyntaxId, ProcessDefinition>;
  /** The protocols whose endpoints the processes can come to hold. Few programs need to ask. */
  readonly protocols: () => readonly SessionProtocol[];
}

/** Where a value is kept: under a variable, or under one role of a session variable. No name holds a backtick. */
export function keyOf(variable: string, role?: string): string {
  return role === undefined ? variable : `${variable}\`${role}`;
}

export function referenceKey({ variable, role }: Reference): string {
  return keyOf(variable.text, role?.text);
}

export function splitKey(key: string): { variable: string; role: string | undefined } {
  const [variable, role] = key.split('`');
  return { variable, role };
}

export function calleeOf(program: Program, call: CallStatement): ProcessDefinition | undefined {
  return call.process === undefined ? undefined : program.processes.get(call.process);
}

export function isAction(statement: Statement): statement is Action {
  return statement.kind === 'send' || statement.kind === 'receive';
}

export function blocksOf(statement: Statement): readonly Block[] {
  switch (statement.kind) {
    case 'receive':
      return statement.branches.map((branch) => branch.body);
    case 'if':
      return [...statement.arms.map((arm) => arm.body), statement.otherwise];
    case 'rec':
      return [statement.body];
    case 'par':
      return statement.parts;
    default:
      return [];
  }
}

/** A copy of the block in which each statement, innermost first, has made way for what `rewrite` gives for it. */
export function rewriteStatements(block: Block, rewrite: (statement: Statement) => readonly Statement[]): Block {
  const inner = (nested: Block): Block => rewriteStatements(nested, rewrite);
  const statements = block.statements.flatMap((statement) => {
    switch (statement.kind) {
      case 'receive':
        return rewrite({
          ...statement,
          branches: statement.branches.map((branch) => ({ ...branch, body: inner(branch.body) })),
        });
      case 'if':
        return rewrite({
          ...statement,
          arms: statement.arms.map((arm) => ({ ...arm, body: inner(arm.body) })),
          otherwise: inner(statement.otherwise),
        });
      case 'rec':
        return rewrite({ ...statement, body: inner(statement.body) });
      case 'par':
        return rewrite({ ...statement, parts: statement.parts.map(inner) });
      default:
        return rewrite(statement);
    }
  });
  return { id: block.id, statements };
}

/** The variables that a statement reads itself, leaving out its blocks. */
export function referencesOf(statement: Statement): Reference[] {
  switch (statement.kind) {
    case 'send':
      return [statement.endpoint, ...statement.values.flatMap(referencesIn)];
    case 'receive':
      return [statement.endpoint];
    case 'if':
      return statement.arms.flatMap((arm) => referencesIn(arm.condition));
    case 'let':
      return referencesIn(statement.value);
    case 'call':
    case 'print':
      return statement.values.flatMap(referencesIn);
    default:
      return [];
  }
}

function referencesIn(expression: Expression): Reference[] {
  switch (expression.kind) {
    case 'reference':
      return [expression];
    case 'unary':
      return referencesIn(expression.operand);
    case 'chain':
      return [expression.first, ...expression.operations.map((operation) => operation.operand)].flatMap(referencesIn);
    case 'opaque':
      return expression.values.flatMap(referencesIn);
    default:
      return [];
  }
}
