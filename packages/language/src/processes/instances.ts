import { entryOf, type Parameter, type SyntaxId } from '@crashstop/core';
import { Evaluator, withIndices } from '../expansion/evaluator.js';
import * as ast from '../generated/ast.js';
import type { MpstTypes } from '../lowering/mpst-types.js';
import { indexedName, UNBOUND, type Bindings } from '../problems/bindings.js';
import { errorAt, relatedAt } from '../problems/problem.js';
import { isIntact } from '../source/intact.js';
import { ExpressionLowering } from './expressions.js';
import { ProcessLowering, type Linker } from './lowering.js';
import type { Copy, ProcessSourceMap } from './source-map.js';
import { indicesFromTypes } from './uncalled.js';

/** A copy of a process that has yet to be lowered. */
interface Wanted {
  readonly declaration: ast.ProcessDeclaration;
  readonly name: string;
  readonly copy: Copy;
  readonly types: readonly Parameter['type'][];
}

/** Fills a source map with processes and all that they call, each once for each set of indices. */
export class Instantiation implements Linker {
  readonly evaluator: Evaluator;
  /** The processes that have been asked for or called, whether lowered yet or not. */
  private readonly ids = new Map<ast.ProcessDeclaration, SyntaxId>();
  private readonly copies = new Map<ast.ProcessDeclaration, Map<string, SyntaxId>>();
  private readonly calledByOthers = new Set<ast.ProcessDeclaration>();
  private pending: Wanted[] = [];
  private current: ast.ProcessDeclaration | undefined;

  constructor(
    private readonly types: MpstTypes,
    readonly sessionOf: Linker['sessionOf'],
    private readonly map: ProcessSourceMap,
  ) {
    this.evaluator = new Evaluator(types.constants);
  }

  /** Of `own`, one with indices that nothing calls is copied for all the values that its parameters' types have. */
  run(visible: readonly ast.ProcessDeclaration[], own: readonly ast.ProcessDeclaration[]): void {
    for (const declaration of visible) this.idOf(declaration);
    for (const [declaration, id] of this.ids) this.lowerAsWritten(declaration, id);
    this.lowerCopies();
    const isCalled = (declaration: ast.ProcessDeclaration): number => Number(this.calledByOthers.has(declaration));
    for (const declaration of own.filter(isIntact).sort((a, b) => isCalled(a) - isCalled(b))) {
      if (declaration.indices.length === 0 || this.map.instances.has(declaration)) continue;
      for (const values of indicesFromTypes(declaration, this.types)) this.want(declaration, values);
      this.lowerCopies();
    }
  }

  calleeOf(call: ast.Call, caller: Copy | undefined): SyntaxId | undefined {
    const callee = call.process?.ref;
    if (!callee || !isIntact(callee)) return undefined;
    if (!caller && callee !== this.current) this.calledByOthers.add(callee);
    if (!caller) return this.idOf(callee);
    const values = this.evaluator.indicesOf(call, callee.name, callee.indices.length, caller.bindings);
    return values && (values.length === 0 ? this.idOf(callee) : this.want(callee, values, { call, caller }));
  }

  private idOf(node: ast.ProcessDeclaration): SyntaxId {
    return entryOf(this.ids, node, () => this.map.add({ node, property: 'name' }));
  }

  private lowerAsWritten(declaration: ast.ProcessDeclaration, id: SyntaxId): void {
    const { name = '', indices } = declaration;
    const types = this.parameterTypes(declaration, UNBOUND, indices.length === 0 ? this.evaluator : undefined);
    const parts = new ExpressionLowering(this.types, this.map, this.evaluator, declaration, undefined);
    this.current = declaration;
    const definition = new ProcessLowering(this, parts).definition(id, name, types);
    this.map.definitions.set(declaration, definition);
    if (indices.length > 0) return;
    if (parts.needsCopy) this.pending.push({ declaration, name, copy: { process: id, bindings: UNBOUND }, types });
    else this.map.instances.set(declaration, [definition]);
  }

  private want(
    declaration: ast.ProcessDeclaration,
    values: readonly number[],
    by?: { readonly call: ast.Call; readonly caller: Copy },
  ): SyntaxId | undefined {
    const known = entryOf(this.copies, declaration, () => new Map<string, SyntaxId>());
    const name = indexedName(declaration.name, values);
    if (known.has(name) || this.evaluator.exhausted) return known.get(name);
    const place = { node: declaration, property: 'name' };
    if (!this.evaluator.countCall(by?.call ?? place, declaration.name, values)) return undefined;
    const bindings = withIndices(UNBOUND, declaration.indices, values);
    const ofTypes = new Evaluator(this.types.constants);
    const types = this.parameterTypes(declaration, bindings, ofTypes);
    const [fault] = ofTypes.problems;
    if (fault) {
      const related = [relatedAt(fault.node ?? place, `The type of a parameter of ${declaration.name} says so.`)];
      const blamed = by && errorAt(fault.code, by.call, `${name} cannot be called. ${fault.message}`, related);
      this.evaluator.problems.push(blamed ? { ...blamed, bindings: by.caller.bindings } : fault);
      return undefined;
    }
    // The first copy answers the calls in the processes as they are written.
    const process = known.size === 0 ? this.idOf(declaration) : this.map.add(place);
    known.set(name, process);
    const copy = { process, bindings: { ...bindings, member: memberPlayedBy(declaration, bindings, ofTypes) } };
    this.pending.push({ declaration, name, copy, types });
    return process;
  }

  private parameterTypes(
    { parameters }: ast.ProcessDeclaration,
    bindings: Bindings,
    evaluator: Evaluator | undefined,
  ): Parameter['type'][] {
    return parameters.map(({ type }) => this.types.payloadOf(type, bindings, evaluator));
  }

  private lowerCopies(): void {
    for (const { declaration, name, copy, types } of this.pending) {
      const parts = new ExpressionLowering(this.types, this.map, this.evaluator, declaration, copy);
      const definition = new ProcessLowering(this, parts).definition(copy.process, name, types);
      entryOf(this.map.instances, declaration, () => []).push(definition);
    }
    this.pending = [];
  }
}

/** The member whose endpoint is the only one that a process takes. Its mistakes are told by that name. */
function memberPlayedBy(
  { parameters }: ast.ProcessDeclaration,
  bindings: Bindings,
  evaluator: Evaluator,
): string | undefined {
  const endpoints = parameters.map(({ type }) => type).filter(ast.isEndpointType);
  const target = endpoints.length === 1 ? endpoints[0].target.ref : undefined;
  const role = ast.isLocal(target) ? target.role.ref : target;
  const number = role?.size && evaluator.integer(endpoints[0].indices.at(-1), bindings);
  return role && number ? indexedName(role.name, [number]) : undefined;
}
