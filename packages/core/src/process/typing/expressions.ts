import type { NodeId, Payload } from '../../model/types.js';
import { listOf } from '../../model/wording.js';
import type { Subtyping } from '../../semantics/subtyping.js';
import { isData, type Content, type Environment, type OpenEndpoint } from './environment.js';
import type { Findings, TypePlace } from './findings.js';
import {
  basicType,
  binaryResult,
  describeExcess,
  describeOperands,
  isBasic,
  literalType,
  sameData,
  unaryResult,
  type DataType,
} from '../operators.js';
import {
  referenceKey,
  type Expression,
  type Name,
  type Operation,
  type Program,
  type Reference,
  type SyntaxId,
} from '../program.js';
import { describeDuty, describeType, quoteKey } from '../wording.js';

/** Somewhere that a value goes: a payload or a parameter. */
export interface Destination {
  readonly code: 'payload-mismatch' | 'wrong-argument';
  readonly type: Payload;
  /** Completes "… needs int". */
  readonly description: string;
  readonly declared?: TypePlace;
}

/** Types expressions and keeps track of variables. A list of types has one for each path, and none after an error. */
export class ExpressionTyper {
  /** How often {@link strays} has said yes. */
  strayCount = 0;

  constructor(
    private readonly program: Program,
    private readonly findings: Findings,
    private readonly subtyping: Subtyping,
  ) {}

  /** The types of a value that is only looked at, and so may be no endpoint. */
  data(expression: Expression, environment: Environment): DataType[] {
    const types = this.typesOf(expression, environment);
    if (!types.every(isData))
      this.mismatch(expression.id, 'This is an endpoint, which can only be used, sent or passed on.');
    return types.filter(isData);
  }

  condition(expression: Expression, environment: Environment): void {
    const wrong = this.data(expression, environment).find((type) => !isBasic(type, 'bool'));
    if (wrong) this.mismatch(expression.id, `A condition must be a bool, but this is ${wrong.name}.`);
  }

  /** Takes a value out of the environment: if it is an endpoint, it is gone afterwards. */
  take(expression: Expression, environment: Environment): { types: Payload[]; rest: Environment } {
    const types = this.typesOf(expression, environment);
    const isMoved = expression.kind === 'reference' && !types.every(isData) && !isAdrift(expression, environment);
    if (!isMoved) return { types, rest: environment };
    const gone: Content = { kind: 'gone', at: expression.id };
    return { types, rest: environment.withContents(referenceKey(expression), [gone]) };
  }

  /** Sends or passes a value. Without a destination, an error has been reported and any value will do. */
  hand(expression: Expression, destination: Destination | undefined, environment: Environment): Environment {
    const { types, rest } = this.take(expression, environment);
    if (!destination) return expression.kind === 'reference' && rest !== environment ? forget(expression, rest) : rest;
    const { code, type: needed, description, declared } = destination;
    if (needed.kind === 'endpoint' && isAdrift(expression, environment)) return rest;
    const isStray = needed.kind === 'endpoint' && this.strays(expression, environment);
    for (const type of types) {
      if (!this.subtyping.payloadsFit([type], [needed])) {
        const { message, expected = declared } = this.misfit(type, needed);
        this.findings.report({ code, at: expression.id, message: `${description} needs ${message}`, expected });
        if (expression.kind === 'reference' && !isData(type)) return forget(expression, rest);
      } else if (type.kind === 'endpoint' && this.program.nodes[type.node].kind === 'end') {
        const message = 'This endpoint has finished its protocol, so it cannot be sent or passed on. Leave it out.';
        this.findings.report({ code: 'endpoint-finished', at: expression.id, message });
      }
    }
    return isStray ? rest.withoutEndpoints([]) : rest;
  }

  /** Whether something stands for an endpoint and is none. Any open endpoint may have been meant, so none can be judged. */
  strays(expression: Expression, environment: Environment): boolean {
    const isEndpoint = expression.kind === 'reference' && mayBeEndpoint(expression, environment);
    if (!isEndpoint) this.strayCount++;
    return !isEndpoint;
  }

  /** The endpoint that a send or receive acts on. Nothing after an error. */
  subject(reference: Reference, environment: Environment): OpenEndpoint | undefined {
    const key = referenceKey(reference);
    const [type] = this.typesOf(reference, environment);
    const endpoint = environment.endpoint(key);
    if (endpoint || !type || isAdrift(reference, environment)) return endpoint;
    if (isData(type)) this.mismatch(reference.id, `${quoteKey(key)} is ${type.name}, not an endpoint.`);
    else {
      const message = `${quoteKey(key)} has finished its protocol, which expects nothing more here. Remove this statement.`;
      this.findings.report({ code: 'endpoint-finished', at: reference.id, message, expected: { node: type.node } });
    }
    return undefined;
  }

  bind(binder: Name, types: readonly Payload[], environment: Environment): Environment {
    for (const type of types) this.findings.noteType(binder.id, type);
    return this.store(binder.text, types, binder.id, this.vacate(binder, environment));
  }

  store(key: string, types: readonly Payload[], since: SyntaxId, environment: Environment): Environment {
    const [first] = types;
    if (first?.kind === 'endpoint' && this.program.nodes[first.node].kind !== 'end') {
      return environment.withEndpoint({ key, node: first.node, since });
    }
    return environment.withContents(
      key,
      types.map((type) => (isData(type) ? type : { kind: 'finished', node: type.node })),
    );
  }

  /** Makes room for a new binding, which must not hide an open endpoint. */
  vacate(binder: Name, environment: Environment): Environment {
    return environment.endpointsUnder(binder.text).reduce((rest, { key, node }) => {
      const duty = describeDuty(this.program.nodes, node);
      const message = `This replaces ${quoteKey(key)}, which has yet to ${duty}. Finish it first, or use another name.`;
      this.findings.report({ code: 'endpoint-overwritten', at: binder.id, message, expected: { node } });
      return rest.withContents(key, []);
    }, environment);
  }

  private typesOf(expression: Expression, environment: Environment): Payload[] {
    switch (expression.kind) {
      case 'literal': {
        const message = describeExcess(expression.value);
        if (message) this.findings.report({ code: 'limit', at: expression.id, message });
        return [literalType(expression.value)];
      }
      case 'reference': {
        const types = this.read(expression, environment);
        if (isAdrift(expression, environment)) return types;
        for (const type of types) this.findings.noteType(expression.id, type);
        return types;
      }
      case 'unary':
        return this.data(expression.operand, environment).flatMap((operand) => {
          const needs = expression.operator === '!' ? 'a bool' : 'a number';
          const result = unaryResult(expression.operator, operand);
          return (
            result ??
            this.mismatch(expression.id, `\`${expression.operator}\` needs ${needs}, but has ${operand.name}.`)
          );
        });
      case 'chain':
        return expression.operations.reduce(
          (lefts, operation) => this.applied(operation, lefts, this.data(operation.operand, environment)),
          this.data(expression.first, environment),
        );
      case 'opaque':
        for (const value of expression.values) this.data(value, environment);
        return [{ kind: 'opaque', name: expression.type }];
      case 'invalid':
        this.findings.hasGaps = true;
        return [];
    }
  }

  private applied({ id, operator }: Operation, lefts: readonly DataType[], rights: readonly DataType[]): DataType[] {
    const results: DataType[] = [];
    for (const left of lefts) {
      for (const right of rights) {
        const result = binaryResult(operator, left, right);
        if (!result)
          return this.mismatch(
            id,
            `\`${operator}\` needs ${describeOperands(operator)}, but has ${left.name} and ${right.name}.`,
          );
        if (!results.some((other) => sameData(result, other))) results.push(result);
      }
    }
    return results;
  }

  private read(reference: Reference, environment: Environment): Payload[] {
    if (reference.role && !this.isSessionRole(reference.variable, reference.role, environment)) return [];
    const key = referenceKey(reference);
    const endpoint = environment.endpoint(key);
    if (endpoint) return [{ kind: 'endpoint', node: endpoint.node }];
    const types: Payload[] = [];
    // A session whose protocol is unknown on some path has no entries for its roles there.
    for (const content of reference.role
      ? (environment.contents(key) ?? [])
      : this.contentsOf(reference.variable, environment)) {
      if (content.kind === 'session') {
        const example = `${key}[${content.protocol.roles.at(0)?.name ?? 'Role'}]`;
        return this.mismatch(
          reference.id,
          `${quoteKey(key)} is a whole session. Pick one role's endpoint, as in \`${example}\`.`,
        );
      }
      if (content.kind === 'gone') {
        const message = `${quoteKey(key)} has been handed over, and an endpoint has one holder at a time. Use it before that.`;
        const related = { at: content.at, message: `${quoteKey(key)} is handed over here.` };
        this.findings.report({ code: 'endpoint-gone', at: reference.id, message, related });
        return [];
      }
      if (content.kind !== 'unbound') types.push(isData(content) ? content : { kind: 'endpoint', node: content.node });
    }
    return types;
  }

  private contentsOf({ id, text }: Name, environment: Environment): readonly Content[] {
    const contents = environment.contents(text);
    if (contents?.every(({ kind }) => kind !== 'unbound')) return contents;
    const message = contents
      ? `${quoteKey(text)} has no value on some of the paths that lead here. Give it one on each, or use it where it is bound.`
      : `There is no variable ${quoteKey(text)} here.`;
    this.findings.report({ code: 'unknown-variable', at: id, message });
    return [];
  }

  private isSessionRole(variable: Name, role: Name, environment: Environment): boolean {
    const contents = environment.endpoint(variable.text) ? undefined : this.contentsOf(variable, environment);
    const protocols = (contents ?? []).flatMap((content) => (content.kind === 'session' ? [content.protocol] : []));
    if (protocols.length !== contents?.length) {
      this.mismatch(
        variable.id,
        `${quoteKey(variable.text)} is not a session made by \`new\`, so it has no role to pick.`,
      );
      return false;
    }
    return (
      protocols.length > 0 &&
      protocols.every((protocol) => {
        this.findings.protocols.set(variable.id, protocol).set(role.id, protocol);
        const alternatives = protocol.roles.map(({ name }) => name);
        if (alternatives.includes(role.text)) return true;
        const message = `${protocol.name} has no role ${role.text}. It has ${listOf(alternatives, 'and')}.`;
        this.findings.report({ code: 'unknown-role', at: role.id, message, alternatives });
        return false;
      })
    );
  }

  /** Completes "… needs ". */
  private misfit(given: Payload, needed: Payload): { message: string; expected?: TypePlace } {
    const [givenText, neededText] = [given, needed].map((type) => describeType(this.program, type));
    if (given.kind !== 'endpoint' || needed.kind !== 'endpoint')
      return { message: `${neededText}, but this is ${givenText}.` };
    const [sub, sup] = this.subtyping.firstDifference(given.node, needed.node) ?? [given.node, needed.node];
    const [has, wants] = [sub, sup].map((node: NodeId) => describeDuty(this.program.nodes, node));
    const when = sub === given.node && sup === needed.node ? 'This endpoint' : 'Further on, this endpoint';
    const difference = has === wants ? `${has} with other payload types` : `${has}, where that one is to ${wants}`;
    return { message: `${neededText}. ${when} is to ${difference}.`, expected: { node: sub } };
  }

  private mismatch(at: SyntaxId, message: string): never[] {
    this.findings.report({ code: 'type-mismatch', at, message });
    return [];
  }
}

/** After an error on an endpoint, nothing more is said about it. */
export function forget(reference: Reference, environment: Environment): Environment {
  const isKept = !mayBeEndpoint(reference, environment) || isAdrift(reference, environment);
  return isKept ? environment : environment.withContents(referenceKey(reference), []);
}

/** In code that never runs, an endpoint has no type to be held to, and nothing moves it. */
export function isAdrift(expression: Expression, environment: Environment): boolean {
  return expression.kind === 'reference' && environment.lastSeen(referenceKey(expression)) !== undefined;
}

function mayBeEndpoint(reference: Reference, environment: Environment): boolean {
  const key = referenceKey(reference);
  if (environment.endpoint(key) || environment.contents(reference.variable.text)?.length === 0) return true;
  return (
    environment.contents(key)?.every(({ kind }) => kind === 'gone' || kind === 'finished' || kind === 'adrift') ?? false
  );
}

/** `m()` and `m(unit)` are one message, so a single value may stand for no payload. */
export function payloadsFor(declared: readonly Payload[], count: number): readonly Payload[] {
  return declared.length === 0 && count === 1 ? [basicType('unit')] : declared;
}
