import { writeName } from '@crashstop/core';
import { ast, integerNamedBy, visibleConstants, type Bindings, type Processes } from '@crashstop/language';
import { AstUtils } from 'langium';

/** A protocol's expression as source, with each of its indices replaced. */
export function writeExpression(expression: ast.Expression, textOf: (index: ast.Index) => string): string {
  const whole = expression.$cstNode;
  return AstUtils.streamAst(expression)
    .filter(ast.isVariableUse)
    .toArray()
    .sort((a, b) => (b.$cstNode?.offset ?? 0) - (a.$cstNode?.offset ?? 0))
    .reduce((text, use) => {
      const index = integerNamedBy(use);
      if (!ast.isIndex(index) || !use.$cstNode || !whole) return text;
      const replacement = use === expression ? textOf(index) : asOperand(textOf(index));
      return (
        text.slice(0, use.$cstNode.offset - whole.offset) + replacement + text.slice(use.$cstNode.end - whole.offset)
      );
    }, whole?.text ?? '');
}

function asOperand(text: string): string {
  return /[-+*/%]/.test(text) ? `(${text})` : text;
}

/** A number that is wanted in one copy of a place in a process. */
export interface Sample {
  readonly bindings: Bindings;
  readonly value: number;
}

export function constantsIn({ file, types }: Processes): Map<string, number | undefined> {
  return new Map([...visibleConstants(file)].map(([name, constant]) => [name, types.constants.valueOf(constant)]));
}

/** An expression that has the wanted value in each copy: an index, a constant, a number, or an index plus a number. */
export function expressionFor(
  samples: readonly Sample[],
  constants: ReadonlyMap<string, number | undefined>,
): string | undefined {
  const [{ bindings, value }] = samples;
  const offsets = [...bindings.indices].reverse().flatMap(([name, own]) => {
    const fits = samples.every((other) => other.value - (other.bindings.indices.get(name) ?? NaN) === value - own);
    return fits ? { name: writeName(name), offset: value - own } : [];
  });
  const exact = offsets.find(({ offset }) => offset === 0);
  if (exact) return exact.name;
  if (samples.every((other) => other.value === value)) {
    const constant = value > 1 ? [...constants].find(([, own]) => own === value) : undefined;
    return constant ? writeName(constant[0]) : String(value);
  }
  return offsets.map(({ name, offset }) => `${name} ${offset < 0 ? '-' : '+'} ${Math.abs(offset)}`).at(0);
}
