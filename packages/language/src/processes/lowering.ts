import {
  entryOf,
  type Block,
  type Expression,
  type Name,
  type Operation,
  type ProcessDefinition,
  type ReceiveBranch,
  type Reference,
  type SessionProtocol,
  type Statement,
  type SyntaxId,
} from '@crashstop/core';
import type { AstNode } from 'langium';
import * as ast from '../generated/ast.js';
import type { MpstTypes } from '../lowering/mpst-types.js';
import type { Place } from '../problems/problem.js';
import { isIntact } from '../source/intact.js';
import type { Occurrence, ProcessSourceMap } from './source-map.js';

/** Turns processes into core's form. A half-typed tree may lack any part, and what lacks one becomes `invalid`. */
export class ProcessLowering {
  /** The processes that have been asked for or called, whether lowered yet or not. */
  private readonly wanted = new Map<ast.ProcessDeclaration, SyntaxId>();
  private readonly loops = new Map<AstNode | undefined, SyntaxId>();
  private process!: ast.ProcessDeclaration;

  constructor(
    private readonly types: MpstTypes,
    private readonly sessionOf: (protocol: ast.ProtocolDeclaration) => SessionProtocol | undefined,
    private readonly map: ProcessSourceMap,
  ) {}

  /** Lowers the processes into the source map, with all those that they call. */
  lower(declarations: readonly ast.ProcessDeclaration[]): void {
    for (const declaration of declarations) this.want(declaration);
    for (const [declaration, id] of this.wanted)
      this.map.definitions.set(declaration, this.definition(declaration, id));
  }

  private want(node: ast.ProcessDeclaration): SyntaxId {
    return entryOf(this.wanted, node, () => this.map.add({ node, property: 'name' }));
  }

  private definition(declaration: ast.ProcessDeclaration, id: SyntaxId): ProcessDefinition {
    this.process = declaration;
    const parameters = declaration.parameters.map((node) => ({
      binder: this.binder(node),
      type: this.types.payloadOf(node.type),
    }));
    return { id, name: declaration.name ?? '', parameters, body: this.block(declaration.body, declaration) };
  }

  private block(node: ast.ProcessBlock | undefined, owner: AstNode): Block {
    const id = this.map.add(node ? { node, keyword: '}' } : owner);
    if (node) this.map.blockEnds.set(node, id);
    const statements = (node?.statements ?? []).map((source) => {
      const statement = this.statement(source) ?? { kind: 'invalid', id: this.map.add(source) };
      this.map.statements.set(source, statement);
      return statement;
    });
    return { id, statements };
  }

  private statement(node: ast.ProcessStatement): Statement | undefined {
    const id = this.map.add(headOf(node));
    switch (node.$type) {
      case 'Send': {
        const channel = this.channel(node.channel);
        return (
          channel && { kind: 'send', id, ...channel, label: this.label(node), values: this.expressions(node.arguments) }
        );
      }
      case 'Receive': {
        const channel = this.channel(node.channel);
        const written: readonly (Partial<ast.ReceiveBranch> | undefined)[] = node.pattern
          ? [{ pattern: node.pattern }]
          : node.branches;
        return (
          channel && {
            kind: 'receive',
            id,
            ...channel,
            branches: written.flatMap((branch) => (branch?.pattern ? [this.branch(branch.pattern, branch.body)] : [])),
          }
        );
      }
      case 'If': {
        const arms = node.arms.map((arm) => ({
          condition: this.expression(arm.condition, arm),
          body: this.block(arm.body, arm),
        }));
        return { kind: 'if', id, arms, otherwise: this.block(node.otherwise, node) };
      }
      case 'Let':
        return { kind: 'let', id, binder: this.binder(node), value: this.expression(node.value, node) };
      case 'Print':
        return { kind: 'print', id, values: this.expressions(node.arguments) };
      case 'New':
        return {
          kind: 'new',
          id,
          binder: this.binder(node),
          protocol: node.protocol?.ref && this.sessionOf(node.protocol.ref),
        };
      case 'Par':
        return { kind: 'par', id, parts: node.branches.map((part) => this.block(part, node)) };
      case 'ProcessRec':
        this.loops.set(node, id);
        return { kind: 'rec', id, name: node.name ?? '', body: this.block(node.body, node) };
      case 'Continue':
        return { kind: 'continue', id, loop: this.loops.get(node.loop?.ref) };
      case 'End':
        return { kind: 'end', id };
      case 'Call': {
        const callee = node.process?.ref;
        return {
          kind: 'call',
          id,
          process: callee && isIntact(callee) ? this.want(callee) : undefined,
          values: this.expressions(node.arguments),
        };
      }
      default:
        return undefined;
    }
  }

  private channel(node: ast.Channel | undefined): { endpoint: Reference; peer: Name } | undefined {
    const peer = node?.roles.at(-1);
    if (node?.variable === undefined || peer?.name === undefined) return undefined;
    const role = node.roles.length > 1 ? node.roles[0] : undefined;
    return { endpoint: this.reference(node, role), peer: this.name('peer', peer.name, peer) };
  }

  private branch(pattern: ast.Pattern, body: ast.ProcessBlock | undefined): ReceiveBranch {
    const binders = pattern.binders.map((binder) => this.binder(binder));
    return { id: this.map.add(pattern), label: this.label(pattern), binders, body: this.block(body, pattern) };
  }

  private expressions(nodes: readonly ast.Expression[]): Expression[] {
    return nodes.map((node) => this.expression(node, node));
  }

  private expression(node: ast.Expression | undefined, owner: AstNode): Expression {
    if (ast.isVariableUse(node) && node.variable !== undefined) return this.reference(node, node.role);
    if (ast.isParenthesised(node) && node.inner) return this.expression(node.inner, node);
    const id = this.map.add(node ?? owner);
    switch (node?.$type) {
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
        const values = this.expressions(node.arguments);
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
      id: this.map.add(node),
      operator: node.operator,
      operand: this.expression(node.right, node),
    }));
    return { kind: 'chain', id, first, operations };
  }

  private reference(node: ast.Channel | ast.VariableUse, role: ast.RoleName | undefined): Reference {
    const variable: Place = { node, property: 'variable' };
    const id = this.map.add(ast.isChannel(node) && !role ? variable : node);
    return {
      kind: 'reference',
      id,
      variable: this.name('variable', node.variable, variable, id),
      role: role?.name === undefined ? undefined : this.name('role', role.name, role, id),
    };
  }

  private binder(node: ast.Parameter | ast.Binder | ast.Let | ast.New): Name {
    return this.name('binder', node.name, { node, property: 'name' });
  }

  private label(node: ast.Send | ast.Pattern): Name {
    return this.name(
      'label',
      node.label,
      node.label === undefined ? { node, keyword: '(' } : { node, property: 'label' },
    );
  }

  private name(kind: Occurrence['kind'], text: string | undefined, place: Place, typedAs?: SyntaxId): Name {
    const name = { id: this.map.add(place), text: text ?? '' };
    if (text !== undefined)
      this.map.occurrences.push({ kind, name, typedAs: typedAs ?? name.id, process: this.process });
    return name;
  }
}

function numberOf({ text }: ast.NumberLiteral): bigint | number {
  return /^\d+$/.test(text) ? BigInt(text) : Number(text);
}

function headOf(node: ast.ProcessStatement): Place {
  const keyword = ast.isIf(node) ? 'if' : ast.isPar(node) ? 'par' : ast.isProcessRec(node) ? 'rec' : undefined;
  return keyword ? { node, keyword } : node;
}
