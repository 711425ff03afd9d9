import {
  blocksOf,
  finishesPath,
  type Block,
  type IfStatement,
  type Parameter,
  type ProcessDefinition,
  type ReceiveBranch,
  type SessionProtocol,
  type Statement,
  type SyntaxId,
} from '@crashstop/core';
import type { AstNode } from 'langium';
import * as ast from '../generated/ast.js';
import type { Place } from '../problems/problem.js';
import type { ExpressionLowering } from './expressions.js';
import type { Copy } from './source-map.js';
import { isDecided } from './static-names.js';

/** To lower and type a statement of a process takes about as long as this many of a protocol. */
const STATEMENT_COST = 4;

/** What a process needs of the program around it. */
export interface Linker {
  sessionOf(protocol: ast.ProtocolDeclaration): SessionProtocol | undefined;
  /** Nothing if there is no such process, or no such copy of it. */
  calleeOf(call: ast.Call, caller: Copy | undefined): SyntaxId | undefined;
}

/**
 * Turns one process into core's form: a copy, with its `for`s unrolled and its `if`s decided, or else the process as it
 * is written. A half-typed tree may lack any part, and what lacks one becomes `invalid`.
 */
export class ProcessLowering {
  private readonly loops = new Map<AstNode | undefined, SyntaxId>();

  constructor(
    private readonly linker: Linker,
    private readonly parts: ExpressionLowering,
  ) {}

  definition(id: SyntaxId, name: string, types: readonly Parameter['type'][]): ProcessDefinition {
    const { process } = this.parts;
    const parameters = process.parameters.map((node, index) => ({
      binder: this.parts.binder(node),
      type: types[index],
    }));
    return { id, name, parameters, body: this.block(process.body, process) };
  }

  private block(node: ast.ProcessBlock | undefined, owner: AstNode): Block {
    const id = this.parts.id(node ? { node, keyword: '}' } : owner);
    if (node && !this.parts.copy) this.parts.map.blockEnds.set(node, id);
    const statements: Statement[] = [];
    this.append(node, statements);
    return { id, statements };
  }

  /** A copy stops where its path does: what follows may make no sense for these indices, or never end. */
  private append(node: ast.ProcessBlock | undefined, statements: Statement[]): void {
    const { copy, evaluator, map } = this.parts;
    for (const source of node?.statements ?? []) {
      if (copy && (finishes(statements) || evaluator.exhausted)) return;
      if (copy) evaluator.count(STATEMENT_COST);
      const lowered = this.statement(source, statements);
      if (lowered === 'appended') continue;
      const statement = lowered ?? { kind: 'invalid', id: this.parts.id(source) };
      if (!copy) map.statements.set(source, statement);
      statements.push(statement);
    }
  }

  private statement(node: ast.ProcessStatement, before: Statement[]): Statement | 'appended' | undefined {
    const { parts } = this;
    const id = parts.id(headOf(node));
    switch (node.$type) {
      case 'Send': {
        const channel = parts.channel(node.channel);
        return channel && { kind: 'send', id, ...channel, label: parts.label(node), values: parts.all(node.arguments) };
      }
      case 'Receive': {
        const channel = parts.channel(node.channel);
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
      case 'If':
        return this.conditional(id, node, before);
      case 'ProcessFor':
        if (!parts.copy) return this.repeated(id, node);
        return parts.inRounds(node.ranges, () => this.append(node.body, before)) && 'appended';
      case 'Let':
        return { kind: 'let', id, binder: parts.binder(node), value: parts.expression(node.value, node) };
      case 'Print':
        return { kind: 'print', id, values: parts.all(node.arguments) };
      case 'New': {
        const protocol = node.protocol?.ref && this.linker.sessionOf(node.protocol.ref);
        return { kind: 'new', id, binder: parts.binder(node), protocol };
      }
      case 'Par': {
        const blocks = node.branches.map((part) => parts.inRounds(part.ranges, () => this.block(part, node)));
        return blocks.every((each) => each !== undefined) ? { kind: 'par', id, parts: blocks.flat() } : undefined;
      }
      case 'ProcessRec':
        this.loops.set(node, id);
        return { kind: 'rec', id, name: node.name ?? '', body: this.block(node.body, node) };
      case 'Continue':
        return { kind: 'continue', id, loop: this.loops.get(node.loop?.ref) };
      case 'End':
        return { kind: 'end', id };
      case 'Call':
        parts.needsCopy ||= node.indices.length > 0 || (node.process?.ref?.indices.length ?? 0) > 0;
        return { kind: 'call', id, process: this.linker.calleeOf(node, parts.copy), values: parts.all(node.arguments) };
      default:
        return undefined;
    }
  }

  private conditional(id: SyntaxId, node: ast.If, before: Statement[]): Statement | 'appended' | undefined {
    const { copy, evaluator } = this.parts;
    const arms: IfStatement['arms'][number][] = [];
    let { otherwise } = node;
    for (const arm of node.arms) {
      if (!copy || !arm.condition || !isDecided(arm.condition)) {
        arms.push({ condition: this.parts.expression(arm.condition, arm), body: this.block(arm.body, arm) });
        continue;
      }
      const holds = evaluator.condition(arm.condition, copy.bindings);
      if (holds === undefined) return undefined;
      if (!holds) continue;
      otherwise = arm.body;
      break;
    }
    if (arms.length > 0 || !copy) return { kind: 'if', id, arms, otherwise: this.block(otherwise, node) };
    this.append(otherwise, before);
    return 'appended';
  }

  /** A `for` as it is written: a loop that goes round any number of times. */
  private repeated(id: SyntaxId, node: ast.ProcessFor): Statement {
    const body = this.block(node.body, node);
    this.parts.needsCopy = true;
    const again: Statement = { kind: 'continue', id: this.parts.id(node), loop: id, isNextRound: true };
    const round = {
      condition: { kind: 'invalid', id } as const,
      body: { ...body, statements: [...body.statements, again] },
    };
    const test: Statement = {
      kind: 'if',
      id: this.parts.id(node),
      arms: [round],
      otherwise: this.block(undefined, node),
    };
    return { kind: 'rec', id, name: '', body: { id: this.parts.id(node), statements: [test] } };
  }

  private branch(pattern: ast.Pattern, body: ast.ProcessBlock | undefined): ReceiveBranch {
    const binders = pattern.binders.map((binder) => this.parts.binder(binder));
    return { id: this.parts.id(pattern), label: this.parts.label(pattern), binders, body: this.block(body, pattern) };
  }
}

/** Whether no path gets past statements of a copy. */
function finishes(statements: readonly Statement[]): boolean {
  const last = statements.at(-1);
  if (!last || finishesPath(last)) return last !== undefined;
  const blocks = blocksOf(last);
  return blocks.length > 0 && blocks.every((block) => finishes(block.statements));
}

function headOf(node: ast.ProcessStatement): Place {
  const keyword = ast.isIf(node) ? 'if' : ast.isPar(node) ? 'par' : ast.isProcessRec(node) ? 'rec' : undefined;
  return keyword ? { node, keyword } : node;
}
