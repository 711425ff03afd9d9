import {
  Builder,
  CRASH,
  writeRole,
  type DataType,
  referenceKey,
  showData,
  splitKey,
  writeLabel,
  writeName,
  type Action,
  type Block,
  type Expression,
  type Parameter,
  type ProcessDefinition,
  type ReceiveBranch,
  type Statement,
  type SyntaxId,
} from '@crashstop/core';
import { blockLines, chainedLines, receiveLines, type Braced } from './lines.js';
import type { FileScope } from './scope.js';

/** Writes skeletons as source lines, with a tab for each level of indentation. */
export class SkeletonPrinter {
  /** The types that the lines so far use, and that the file has yet to declare. */
  readonly missingTypes = new Set<string>();
  private readonly names: Map<SyntaxId | undefined, string>;

  /** `named` are the new processes, and the loops around the new code. */
  constructor(
    private readonly scope: FileScope,
    named: readonly { id: SyntaxId; name: string }[],
  ) {
    this.names = new Map([...scope.processes, ...named].map(({ id, name }) => [id, writeName(name)]));
  }

  processes(definitions: readonly ProcessDefinition[]): string[][] {
    return definitions.map(({ name, parameters, body }) =>
      this.braced(
        `process ${writeName(name)}(${parameters.map((parameter) => this.parameter(parameter)).join(', ')})`,
        body,
      ),
    );
  }

  placeholder(type: DataType): string {
    return this.expression(new Builder(this.scope.newId).placeholder(type));
  }

  branch(branch: ReceiveBranch): string[] {
    return this.braced(patternOf(branch), branch.body);
  }

  statements(statements: readonly Statement[]): string[] {
    return statements.flatMap((statement) => this.statement(statement));
  }

  private parameter({ binder, type }: Parameter): string {
    const named = type?.kind === 'endpoint' ? this.scope.types.get(type.node) : undefined;
    if (!named) throw new Error('A skeleton takes an endpoint whose type has no name.');
    return `${writeName(binder.text)}: ${writeName(named.protocol)}@${writeName(named.name)}`;
  }

  private statement(statement: Statement): string[] {
    switch (statement.kind) {
      case 'send':
        return [`send ${this.channel(statement)} ${writeLabel(statement.label.text)}(${this.list(statement.values)});`];
      case 'receive':
        return receiveLines(
          this.channel(statement),
          statement.branches.map((branch) => this.lined({ head: patternOf(branch), body: branch.body })),
        );
      case 'if': {
        const arms = statement.arms.map(({ condition, body }, index) => ({
          head: `${index > 0 ? 'else ' : ''}if ${this.expression(condition)}`,
          body,
        }));
        return this.chained([...arms, { head: 'else', body: statement.otherwise }]);
      }
      case 'par':
        return this.chained(statement.parts.map((body, index) => ({ head: index > 0 ? 'and' : 'par', body })));
      case 'rec':
        this.names.set(statement.id, writeName(statement.name));
        return this.braced(`rec ${writeName(statement.name)}`, statement.body);
      case 'continue':
        return [`continue ${this.names.get(statement.loop)};`];
      case 'call':
        return [`${this.names.get(statement.process)}(${this.list(statement.values)});`];
      case 'new':
        return [`new ${writeName(statement.binder.text)}: ${writeName(statement.protocol?.name ?? '')};`];
      case 'end':
        return ['end;'];
      default:
        throw new Error(`A skeleton has no ${statement.kind} statement.`);
    }
  }

  private braced(head: string, body: Block): string[] {
    return blockLines(this.lined({ head, body }));
  }

  private chained(parts: readonly { head: string; body: Block }[]): string[] {
    return chainedLines(parts.map((part) => this.lined(part)));
  }

  private lined({ head, body }: { head: string; body: Block }): Braced {
    return { head, lines: this.statements(body.statements) };
  }

  private channel({ endpoint, peer }: Action): string {
    return `${this.expression(endpoint)}[${writeRole(peer.text)}]`;
  }

  private list(values: readonly Expression[]): string {
    return values.map((value) => this.expression(value)).join(', ');
  }

  private expression(expression: Expression): string {
    switch (expression.kind) {
      case 'literal':
        return showData(expression.value);
      case 'reference':
        return writeKey(referenceKey(expression));
      case 'opaque':
        if (this.scope.undeclaredTypes.has(expression.type)) this.missingTypes.add(expression.type);
        return `${writeName(expression.type)}(${this.list(expression.values)})`;
      default:
        throw new Error(`A skeleton has no ${expression.kind} expression.`);
    }
  }
}

/** The variable or `s[Role]` that a key stands for, as source. */
export function writeKey(key: string, spell = writeRole): string {
  const { variable, role } = splitKey(key);
  return writeName(variable) + (role === undefined ? '' : `[${spell(role)}]`);
}

/** A label with its binders or values, as a process writes it. */
export function writeMessage(label: string, items: readonly string[], escape = (text: string): string => text): string {
  return label === CRASH ? CRASH : `${escape(writeLabel(label))}(${items.join(', ')})`;
}

function patternOf({ label, binders }: ReceiveBranch): string {
  return writeMessage(
    label.text,
    binders.map(({ text }) => writeName(text)),
  );
}
