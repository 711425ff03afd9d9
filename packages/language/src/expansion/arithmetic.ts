import type * as ast from '../generated/ast.js';

export type Value = number | boolean;

/** Why an expression has no value. Without a message, the reason is reported elsewhere. */
export class NoValue {
  constructor(
    readonly at?: ast.Expression,
    readonly message?: string,
  ) {}
}

/** The value of a name in an expression. */
export type Lookup = (use: ast.VariableUse) => number | NoValue;

const REPORTED = new NoValue();

/** Division and remainder round towards zero, as those of a process's `int` do. */
const OPERATIONS: Readonly<Record<string, (a: number, b: number) => Value>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (a - (a % b)) / b,
  '%': (a, b) => a % b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

export function integerOf(expression: ast.Expression | undefined, lookup: Lookup): number | NoValue {
  const value = valueOf(expression, lookup);
  return typeof value === 'boolean' ? new NoValue(expression, 'Expected an integer, but this is a condition.') : value;
}

export function conditionOf(expression: ast.Expression | undefined, lookup: Lookup): boolean | NoValue {
  const value = valueOf(expression, lookup);
  return typeof value === 'number'
    ? new NoValue(expression, 'Expected a condition, but this is an integer. Compare it, as in `i == 1`.')
    : value;
}

/** A half-typed expression may lack any part. */
function valueOf(expression: ast.Expression | undefined, lookup: Lookup): Value | NoValue {
  switch (expression?.$type) {
    case undefined:
      return REPORTED;
    case 'NumberLiteral':
      return /^\d+$/.test(expression.text)
        ? inRange(Number(expression.text), expression)
        : new NoValue(expression, 'Expected a whole number.');
    case 'BoolLiteral':
      return expression.value;
    case 'VariableUse':
      return expression.role ? notKnown(expression) : lookup(expression);
    case 'Parenthesised':
      return expression.inner ? valueOf(expression.inner, lookup) : notKnown(expression);
    case 'Unary': {
      const operand = (expression.operator === '!' ? conditionOf : integerOf)(expression.operand, lookup);
      if (operand instanceof NoValue) return operand;
      return typeof operand === 'boolean' ? !operand : 0 - operand;
    }
    case 'Binary':
      return binary(expression, lookup);
    default:
      return notKnown(expression as ast.Expression);
  }
}

function binary(expression: ast.Binary, lookup: Lookup): Value | NoValue {
  const { left, operator, right } = expression;
  if (operator === '&&' || operator === '||') {
    const first = conditionOf(left, lookup);
    return first === (operator === '&&') ? conditionOf(right, lookup) : first;
  }
  const isEquality = operator === '==' || operator === '!=';
  const a = (isEquality ? valueOf : integerOf)(left, lookup);
  if (a instanceof NoValue) return a;
  const b = (typeof a === 'boolean' ? conditionOf : integerOf)(right, lookup);
  if (b instanceof NoValue) return b;
  if (isEquality) return (a === b) === (operator === '==');
  if (b === 0 && (operator === '/' || operator === '%')) return new NoValue(expression, 'This divides by zero.');
  const result = OPERATIONS[operator](a as number, b as number);
  return typeof result === 'number' ? inRange(result, expression) : result;
}

function inRange(value: number, expression: ast.Expression): number | NoValue {
  // Adding zero turns -0 into 0.
  return Number.isSafeInteger(value) ? value + 0 : new NoValue(expression, 'This number is too large.');
}

function notKnown(expression: ast.Expression): NoValue {
  return new NoValue(expression, 'Only integers, constants and indices can stand here.');
}
