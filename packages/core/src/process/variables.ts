import { entryOf } from '../model/collections.js';
import { flowOf } from './flow.js';
import { referencesOf, type Name, type ProcessDefinition, type Statement } from './program.js';

/** The occurrences that must be renamed together. A use that several paths reach joins their binders into one variable. */
export interface Variable {
  readonly binders: Name[];
  readonly uses: Name[];
}

/** The variable that an occurrence, a binder or a use, belongs to. It needs no types, so it works in faulty processes too. */
export function variableAt(definition: ProcessDefinition, occurrence: Name): Variable {
  const flow = flowOf(definition);
  const isSameName = ({ text }: Name): boolean => text === occurrence.text;
  const neighbours = new Map<Name | Statement, (Name | Statement)[]>();
  const connect = (a: Name | Statement, b: Name | Statement): void => {
    entryOf(neighbours, a, () => []).push(b);
    entryOf(neighbours, b, () => []).push(a);
  };
  const uses = new Set<Name | Statement>();
  const needing = new Set<Statement>();
  for (const statement of flow.statements) {
    for (const use of referencesOf(statement)
      .map(({ variable }) => variable)
      .filter(isSameName)) {
      uses.add(use);
      needing.add(statement);
      connect(use, statement);
    }
  }
  for (const statement of needing) {
    for (const { from, binders } of flow.edgesInto(statement)) {
      const binder = binders.findLast(isSameName);
      const source = binder ?? from;
      if (source) connect(statement, source);
      if (from && !binder) needing.add(from);
    }
  }
  const web = new Set<Name | Statement>([occurrence]);
  for (const member of web) for (const neighbour of neighbours.get(member) ?? []) web.add(neighbour);
  const names = [...web].filter((member) => 'text' in member).sort((a, b) => a.id - b.id);
  return { binders: names.filter((name) => !uses.has(name)), uses: names.filter((name) => uses.has(name)) };
}
