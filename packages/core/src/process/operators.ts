import type { BasicType, Payload } from '../model/types.js';
import type { BinaryOperator, Literal } from './program.js';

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
