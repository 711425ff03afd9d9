import type { BasicType } from '../../model/types.js';
import type { DataType } from '../operators.js';
import {
  splitKey,
  type Block,
  type Expression,
  type Literal,
  type Name,
  type Reference,
  type Statement,
} from '../program.js';

const PLACEHOLDERS: Readonly<Record<BasicType, Literal>> = { int: 0n, real: 0, bool: false, string: '', unit: null };

/** Makes pieces of a program, each with an id of its own. */
export class Builder {
  /** How many it has made. */
  size = 0;

  constructor(private readonly newId: () => number) {}

  id(): number {
    this.size++;
    return this.newId();
  }

  name(text: string): Name {
    return { id: this.id(), text };
  }

  reference(key: string): Reference {
    const { variable, role } = splitKey(key);
    return {
      kind: 'reference',
      id: this.id(),
      variable: this.name(variable),
      role: role === undefined ? undefined : this.name(role),
    };
  }

  literal(value: Literal): Expression {
    return { kind: 'literal', id: this.id(), value };
  }

  placeholder(type: DataType): Expression {
    if (type.kind === 'basic') return this.literal(PLACEHOLDERS[type.name]);
    return { kind: 'opaque', id: this.id(), type: type.name, values: [this.literal('')] };
  }

  block(statements: readonly Statement[]): Block {
    return { id: this.id(), statements };
  }

  send(key: string, peer: string, label: string, values: readonly Expression[]): Statement {
    return {
      kind: 'send',
      id: this.id(),
      endpoint: this.reference(key),
      peer: this.name(peer),
      label: this.name(label),
      values,
    };
  }

  /** `if true { … } else if true { … } else { … }`, for two or more bodies. */
  alternatives(bodies: readonly (readonly Statement[])[]): Statement {
    const arms = bodies.slice(0, -1).map((body) => ({ condition: this.literal(true), body: this.block(body) }));
    return { kind: 'if', id: this.id(), arms, otherwise: this.block(bodies[bodies.length - 1]) };
  }

  par(parts: readonly (readonly Statement[])[]): Statement {
    return { kind: 'par', id: this.id(), parts: parts.map((part) => this.block(part)) };
  }

  /** A loop that goes nowhere: it has every type, and draws a warning. It stands where nothing else can be written. */
  hole(): Statement {
    const id = this.id();
    return { kind: 'rec', id, name: 'Todo', body: this.block([{ kind: 'continue', id: this.id(), loop: id }]) };
  }
}
