import type { BasicType, Payload } from '../model/types.js';
import type { BinaryOperator, Literal } from './program.js';

const INT_BITS = 64;
const MAX_TEXT_LENGTH = 100_000;

export type DataType = Exclude<Payload, { kind: 'endpoint' }>;

export function sameData(a: DataType, b: DataType): boolean {
  return a.kind === b.kind && a.name === b.name;
}

export function basicType(name: BasicType): DataType {
  return { kind: 'basic', name };
}

export function literalType(value: Literal): DataType {
  if (typeof value === 'bigint') return basicType('int');
  if (typeof value === 'number') return basicType('real');
  if (typeof value === 'boolean') return basicType('bool');
  return basicType(value === null ? 'unit' : 'string');
}

/** Why the value is too large for its type, if it is. */
export function describeExcess(value: Literal): string | undefined {
  if (typeof value === 'bigint' && BigInt.asIntN(INT_BITS, value) !== value)
    return `Overflow: an int has ${INT_BITS} bits.`;
  if (typeof value === 'number' && !Number.isFinite(value)) return 'Overflow: this is too large for a real.';
  if (typeof value === 'string' && value.length > MAX_TEXT_LENGTH)
    return `This value is longer than ${MAX_TEXT_LENGTH} characters.`;
  return undefined;
}

export function isBasic(type: DataType, ...names: BasicType[]): boolean {
  return type.kind === 'basic' && names.includes(type.name);
}

/** Nothing if the operator does not apply. */
export function unaryResult(operator: '-' | '!', operand: DataType): DataType | undefined {
  return (operator === '!' ? isBasic(operand, 'bool') : isBasic(operand, 'int', 'real')) ? operand : undefined;
}

/** Nothing if the operator does not apply. */
export function binaryResult(operator: BinaryOperator, left: DataType, right: DataType): DataType | undefined {
  const both = (...names: BasicType[]): boolean => isBasic(left, ...names) && isBasic(right, ...names);
  const test = (applies: boolean): DataType | undefined => (applies ? basicType('bool') : undefined);
  switch (operator) {
    case '&&':
    case '||':
      return test(both('bool'));
    case '==':
    case '!=':
      return test(both('int', 'real') || sameData(left, right));
    case '<':
    case '<=':
    case '>':
    case '>=':
      return test(both('int', 'real') || both('string'));
    default:
      if (both('int') || (operator === '+' && both('string'))) return left;
      return both('int', 'real') ? basicType('real') : undefined;
  }
}

/** Completes "`+` needs …". */
export function describeOperands(operator: BinaryOperator): string {
  if (operator === '&&' || operator === '||') return 'two bools';
  if (operator === '==' || operator === '!=') return 'two values of one type';
  return '-*/%'.includes(operator) ? 'two numbers' : 'two numbers or two strings';
}
