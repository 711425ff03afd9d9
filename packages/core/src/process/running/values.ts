import type { Role } from '../../model/protocol.js';
import type { NodeId, Payload } from '../../model/types.js';
import {
  binaryResult,
  describeExcess,
  describeOperands,
  literalType,
  unaryResult,
  type DataType,
} from '../operators.js';
import { referenceKey, type Expression, type Literal, type Operation, type SyntaxId } from '../program.js';
import { quoteKey } from '../wording.js';
import type { RunOutcome } from './result.js';

/** One role of a running session. */
export interface Endpoint {
  readonly kind: 'endpoint';
  readonly session: number;
  readonly role: Role;
  /** What remains of its role's type. Nothing once an ill-typed holder has left that type. */
  place: NodeId | undefined;
  /** What remains of the type that its holder declared for it, which may be a supertype of that. */
  view: NodeId | undefined;
  actions: number;
}

type Data = Literal | { readonly kind: 'opaque'; readonly type: string; readonly text: string };

export type Value = Data | Endpoint;

/** By key, so a session's endpoints are kept one by one. */
export type Variables = Map<string, Value>;

/** Ends the run from wherever it stands. */
export class RunEnded extends Error {
  constructor(readonly outcome: RunOutcome) {
    super(outcome.message);
  }
}

/** Something that a statement cannot do, such as dividing by zero. */
export class RuntimeFault extends RunEnded {
  constructor(at: SyntaxId, message: string) {
    super({ kind: 'fault', message, at });
  }
}

export function isEndpoint(value: Value | undefined): value is Endpoint {
  return typeof value === 'object' && value?.kind === 'endpoint';
}

/** As source would write it. */
export function showData(value: Data): string {
  if (value === null) return '()';
  if (typeof value === 'object') return value.text;
  if (typeof value === 'string') return JSON.stringify(value);
  return typeof value === 'number' && /^-?\d+$/.test(String(value)) ? `${value}.0` : String(value);
}

/** The value as its new holder declared it: an `int` that arrives as a `real` must divide like one. */
export function received(value: Value, type: Payload | undefined): Value {
  if (isEndpoint(value) && type?.kind === 'endpoint') value.view = type.node;
  return typeof value === 'bigint' && type?.kind === 'basic' && type.name === 'real' ? Number(value) : value;
}

export function evaluate(expression: Expression, variables: Variables): Value {
  const { id } = expression;
  switch (expression.kind) {
    case 'literal':
      return inRange(expression.value, id);
    case 'reference': {
      const value = variables.get(referenceKey(expression));
      if (value === undefined)
        throw new RuntimeFault(id, `This process does not have ${quoteKey(referenceKey(expression))}.`);
      return value;
    }
    case 'unary': {
      const operand = evaluateData(expression.operand, variables);
      if (!unaryResult(expression.operator, typeOf(operand))) {
        throw new RuntimeFault(id, `\`${expression.operator}\` does not apply to ${showData(operand)}.`);
      }
      return typeof operand === 'bigint' || typeof operand === 'number' ? inRange(-operand, id) : !operand;
    }
    case 'chain':
      return expression.operations.reduce(
        (left, operation) => apply(left, operation, variables),
        evaluateData(expression.first, variables),
      );
    case 'opaque': {
      const text = `${expression.type}(${expression.values.map((value) => showData(evaluateData(value, variables))).join(', ')})`;
      return { kind: 'opaque', type: expression.type, text: inRange(text, id) };
    }
    case 'invalid':
      throw new RuntimeFault(id, 'This expression has errors.');
  }
}

export function evaluateData(expression: Expression, variables: Variables): Data {
  const value = evaluate(expression, variables);
  if (isEndpoint(value)) throw new RuntimeFault(expression.id, 'This is an endpoint, where a plain value is needed.');
  return value;
}

function typeOf(value: Data): DataType {
  return typeof value === 'object' && value !== null ? { kind: 'opaque', name: value.type } : literalType(value);
}

function apply(left: Data, { id, operator, operand }: Operation, variables: Variables): Data {
  if ((operator === '&&' && left === false) || (operator === '||' && left === true)) return left;
  const right = evaluateData(operand, variables);
  const type = binaryResult(operator, typeOf(left), typeOf(right));
  if (!type)
    throw new RuntimeFault(
      id,
      `\`${operator}\` needs ${describeOperands(operator)}, but has ${showData(left)} and ${showData(right)}.`,
    );
  // From here on both sides are of one JavaScript type, on which the operators mean what they should.
  const [a, b] = [left, right].map((side) => comparable(side, typeof left !== typeof right)) as number[];
  if ((operator === '/' || operator === '%') && Number(b) === 0) throw new RuntimeFault(id, 'Division by zero.');
  return inRange(OPERATIONS[operator](a, b), id);
}

function comparable(value: Data, mixed: boolean): Literal {
  if (mixed) return Number(value);
  return typeof value === 'object' ? showData(value) : value;
}

const OPERATIONS: Readonly<Record<Operation['operator'], (a: number, b: number) => Literal>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '&&': (a, b) => a && b,
  '||': (a, b) => a || b,
};

function inRange<T extends Literal>(value: T, at: SyntaxId): T {
  const excess = describeExcess(value);
  if (excess) throw new RuntimeFault(at, excess);
  return value;
}
