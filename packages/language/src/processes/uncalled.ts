import { AstUtils } from 'langium';
import { Evaluator, withIndices } from '../expansion/evaluator.js';
import * as ast from '../generated/ast.js';
import type { MpstTypes } from '../lowering/mpst-types.js';
import { LIMITS } from '../limits.js';
import { UNBOUND } from '../problems/bindings.js';

type Assignment = ReadonlyMap<string, number>;

/**
 * The values of a process's indices for which its parameters' types exist: each member for `voter[i](c: P@Voter[i])`.
 * None if some index is not told by a type, as itself or with a constant added.
 */
export function indicesFromTypes({ indices, parameters }: ast.ProcessDeclaration, types: MpstTypes): number[][] {
  const evaluator = new Evaluator(types.constants);
  const valuesOf = (assignment: Assignment): number[] => indices.map(({ name }) => assignment.get(name) ?? 0);
  const evaluate = (expression: ast.Expression, assignment: Assignment): number | undefined =>
    evaluator.integer(expression, withIndices(UNBOUND, indices, valuesOf(assignment)));
  const namesIn = (expression: ast.Expression): string[] =>
    indices
      .map(({ name }) => name)
      .filter((name) => AstUtils.streamAst(expression).some((use) => ast.isVariableUse(use) && use.variable === name));

  let assignments: Assignment[] = [new Map()];
  for (const { type } of parameters) {
    if (!ast.isEndpointType(type) || !type.protocol.ref) continue;
    const mentioned = type.indices.map(namesIn);
    if (mentioned.flat().every((name) => assignments.at(0)?.has(name))) continue;
    const starts = types.startsOf(type.protocol.ref).filter(({ target }) => target === type.target.ref);
    if (assignments.length * starts.length > LIMITS.nodes) return [];
    assignments = assignments.flatMap((before) =>
      starts.flatMap(({ values }) => {
        const after = new Map(before);
        type.indices.forEach((expression, place) => {
          const open = mentioned[place].find((name) => !after.has(name));
          if (open !== undefined) after.set(open, values[place] - (evaluate(expression, after) ?? 0));
        });
        return type.indices.every((expression, place) => evaluate(expression, after) === values[place]) ? [after] : [];
      }),
    );
  }
  const hasTypes = (values: readonly number[]): boolean =>
    parameters.every(({ type }) => types.payloadOf(type, withIndices(UNBOUND, indices, values), evaluator));
  return assignments
    .filter((assignment) => assignment.size === indices.length)
    .map(valuesOf)
    .filter(hasTypes);
}
