import type { Payload } from '@crashstop/core';
import * as ast from '../generated/ast.js';
import type { Bindings } from '../problems/bindings.js';
import { countOf, listOf } from '../problems/wording.js';
import type { Evaluator } from './evaluator.js';
import { isWholeFamily, type Cast } from './roles.js';

/** What a generic parameter stands for: a `sig` has a label, and a `type` is one payload. */
export interface Generic {
  readonly label?: string;
  readonly payloads: readonly Payload[];
}

export type Generics = ReadonlyMap<ast.GenericParameter, Generic>;

/** A generic protocol is checked on its own with its parameters as opaque messages and types. */
export function opaqueGenerics({ parameters }: ast.ProtocolDeclaration): Generics {
  return new Map(
    parameters.map((parameter): [ast.GenericParameter, Generic] => [
      parameter,
      parameter.kind === 'sig'
        ? { label: parameter.name, payloads: [] }
        : { payloads: [{ kind: 'opaque', name: `${parameter.name} of ${parameter.$container.name}` }] },
    ]),
  );
}

/** The arguments of a `do` in the order of the parameters: one with `as` names its own, and the rest fill the gaps. */
export function inOrder<A extends ast.RoleUse | ast.GenericArgument>(
  call: ast.Do,
  given: readonly A[],
  parameters: readonly (ast.RoleDeclaration | ast.GenericParameter)[],
  noun: 'role' | 'generic argument',
  evaluator: Evaluator,
  bindings: Bindings,
): A[] | undefined {
  const code = noun === 'role' ? 'wrong-roles' : 'wrong-argument';
  const callee = call.target.$refText;
  const names = parameters.map(({ name }) => name);
  if (given.length !== parameters.length) {
    const due = names.length === 0 ? `no ${noun}` : `${countOf(names.length, noun)} (${listOf(names)})`;
    return evaluator.report(code, call, bindings, `${callee} takes ${due}, but is given ${given.length}.`);
  }
  const named = new Set<string>();
  for (const argument of given) {
    const name = argument.parameter;
    if (name === undefined) continue;
    const fault = named.has(name) ? `${name} is given twice.` : `${callee} has no ${name}, only ${listOf(names)}.`;
    if (named.has(name) || !names.includes(name))
      return evaluator.report(code, { node: argument, property: 'parameter' }, bindings, fault);
    named.add(name);
  }
  return inOrderOf(given, parameters);
}

/** The same, for a call that is known to be right. */
export function inOrderOf<A extends ast.RoleUse | ast.GenericArgument>(
  given: readonly A[],
  parameters: readonly (ast.RoleDeclaration | ast.GenericParameter)[],
): A[] {
  const unnamed = given.filter(({ parameter }) => parameter === undefined).reverse();
  return parameters.map(({ name }) => given.find(({ parameter }) => parameter === name) ?? (unnamed.pop() as A));
}

/** The role or family that each role of the callee stands for. `inner` has the callee's indices. */
export function passRoles(
  call: ast.Do,
  callee: ast.ProtocolDeclaration,
  { cast, evaluator }: { cast: Cast; evaluator: Evaluator },
  bindings: Bindings,
  inner: Bindings,
): Map<string, string> | undefined {
  const given = inOrder(call, call.roles, callee.roles, 'role', evaluator, bindings);
  if (!given) return undefined;
  const roles = new Map<string, string>();
  const playing = new Set<string>();
  for (const [place, use] of given.entries()) {
    const parameter = callee.roles[place];
    const players = cast.all(use, bindings);
    const size = parameter.size ? evaluator.sizeOf(parameter, inner) : 1;
    if (!players || size === undefined) return undefined;
    if (isWholeFamily(use) !== (parameter.size !== undefined) || players.length !== size) {
      const due = parameter.size ? `a family of ${size}` : 'one role';
      const found = isWholeFamily(use) ? `a family of ${players.length}` : 'one role';
      const message = `${parameter.name} of ${callee.name} is ${due}, but this is ${found}.`;
      return evaluator.report('wrong-roles', use, bindings, message);
    }
    const repeated = players.find((player) => playing.has(player));
    if (repeated !== undefined)
      return evaluator.report('wrong-roles', call, bindings, `${repeated} cannot play two roles of ${callee.name}.`);
    for (const player of players) playing.add(player);
    roles.set(parameter.name, parameter.size ? (cast.nameOf(use, bindings) as string) : players[0]);
  }
  return roles;
}

/** Whether an argument is a message or a type; nothing for a name that is not declared, which may be either. */
export function kindOfArgument({ signature, type }: ast.GenericArgument): 'sig' | 'type' | undefined {
  if (signature) return 'sig';
  if (!ast.isDataType(type)) return 'type';
  const kind = type.declaration.ref?.kind;
  return kind === 'data' ? 'type' : kind;
}
