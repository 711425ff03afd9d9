import type { Expression, Name, Operation, Reference, SyntaxId } from '@crashstop/core';
import type { AstNode } from 'langium';
import type { Evaluator } from '../expansion/evaluator.js';
import * as ast from '../generated/ast.js';
import type { MpstTypes } from '../lowering/mpst-types.js';
import { indexedName } from '../problems/bindings.js';
import type { Place } from '../problems/problem.js';
import type { Copy, Occurrence, ProcessSourceMap } from './source-map.js';
import { integerInProcess, type VariableBinder } from './static-names.js';

/** Lowers the names and expressions of one process. In a copy, indices and constants become their values. */
export class ExpressionLowering {
  /** Whether it has met anything to expand. */
  needsCopy = false;

  constructor(
    private readonly types: MpstTypes,
    readonly map: ProcessSourceMap,
    readonly evaluator: Evaluator,
    readonly process: ast.ProcessDeclaration,
    /** Nothing for the process as it is written. */
    public copy: Copy | undefined,
  ) {}

  id(place: Place): SyntaxId {
    return this.map.add(place, this.copy);
  }

  /** What `lower` gives in each round; once, if this is no copy. Nothing if a range has an error. */
  inRounds<T>(ranges: readonly ast.IndexRange[], lower: () => T): T[] | undefined {
    const { copy } = this;
    this.needsCopy ||= ranges.length > 0;
    if (!copy) return [lower()];
    const lowered = this.evaluator.rounds(ranges, copy.bindings)?.map((bindings) => {
      this.copy = { process: copy.process, bindings };
      return lower();
    });
    this.copy = copy;
    return lowered;
  }

  channel(node: ast.Channel | undefined): { endpoint: Reference; peer: Name } | undefined {
    const last = node?.roles.at(-1);
    if (node?.variable === undefined || !last) return undefined;
    const endpoint = this.reference(node, node.roles.length > 1 ? node.roles[0] : undefined);
    const peer = this.role('peer', last);
    return endpoint && peer && { endpoint, peer };
  }

  binder(node: VariableBinder): Name {
    return this.name('binder', node.name, { node, property: 'name' });
  }

  label(node: ast.Send | ast.Pattern): Name {
    const place: Place = node.label === undefined ? { node, keyword: '(' } : { node, property: 'label' };
    return this.name('label', node.label, place);
  }

  all(nodes: readonly ast.Expression[]): Expression[] {
    return nodes.map((node) => this.expression(node, node));
  }

  expression(node: ast.Expression | undefined, owner: AstNode): Expression {
    if (ast.isParenthesised(node) && node.inner) return this.expression(node.inner, node);
    const isVariable = ast.isVariableUse(node) && node.variable !== undefined && !integerInProcess(node);
    const reference = isVariable && this.reference(node, node.role);
    if (reference) return reference;
    const id = this.id(node ?? owner);
    switch (node?.$type) {
      case 'VariableUse': {
        this.needsCopy ||= !isVariable;
        const value = isVariable ? undefined : this.copy && this.evaluator.integer(node, this.copy.bindings);
        return value === undefined ? { kind: 'invalid', id } : { kind: 'literal', id, value: BigInt(value) };
      }
      case 'Parenthesised':
        return { kind: 'literal', id, value: null };
      case 'NumberLiteral':
        return { kind: 'literal', id, value: numberOf(node) };
      case 'StringLiteral':
      case 'BoolLiteral':
        return { kind: 'literal', id, value: node.value };
      case 'Unary':
        // The least int has no positive counterpart.
        if (node.operator === '-' && ast.isNumberLiteral(node.operand))
          return { kind: 'literal', id, value: -numberOf(node.operand) };
        return { kind: 'unary', id, operator: node.operator, operand: this.expression(node.operand, node) };
      case 'Binary':
        return this.chain(id, node);
      case 'Construction': {
        const type = node.type?.ref && this.types.opaqueType(node.type.ref);
        const values = this.all(node.arguments);
        return type?.kind === 'opaque' ? { kind: 'opaque', id, type: type.name, values } : { kind: 'invalid', id };
      }
      default:
        return { kind: 'invalid', id };
    }
  }

  private chain(id: SyntaxId, last: ast.Binary): Expression {
    const links = [last];
    for (let { left } = last; ast.isBinary(left); { left } = left) links.push(left);
    links.reverse();
    const first = this.expression(links[0].left, links[0]);
    const operations = links.map((node): Operation => ({
      id: this.id(node),
      operator: node.operator,
      operand: this.expression(node.right, node),
    }));
    return { kind: 'chain', id, first, operations };
  }

  private reference(node: ast.Channel | ast.VariableUse, picked: ast.RoleName | undefined): Reference | undefined {
    const place: Place = { node, property: 'variable' };
    const id = this.id(ast.isChannel(node) && !picked ? place : node);
    const variable = this.name('variable', node.variable, place, id);
    const role = picked && this.role('role', picked, id);
    return picked && !role ? undefined : { kind: 'reference', id, variable, role };
  }

  /** As it is written, a member goes by the name of its family. */
  private role(kind: 'role' | 'peer', node: ast.RoleName, typedAs?: SyntaxId): Name | undefined {
    if (node.name === undefined) return undefined;
    this.needsCopy ||= node.index !== undefined;
    if (!this.copy || !node.index) return this.name(kind, node.name, { node, property: 'name' }, typedAs);
    const number = this.evaluator.integer(node.index, this.copy.bindings);
    if (number === undefined) return undefined;
    return this.name(kind, indexedName(node.name, [number]), { node, property: 'name' });
  }

  private name(kind: Occurrence['kind'], text: string | undefined, place: Place, typedAs?: SyntaxId): Name {
    const name = { id: this.id(place), text: text ?? '' };
    if (text !== undefined && !this.copy)
      this.map.occurrences.push({ kind, name, typedAs: typedAs ?? name.id, process: this.process });
    return name;
  }
}

function numberOf({ text }: ast.NumberLiteral): bigint | number {
  return /^\d+$/.test(text) ? BigInt(text) : Number(text);
}
