import { BASIC_TYPES, CRASH, entryOf, type Payload } from '@crashstop/core';
import * as ast from '../generated/ast.js';
import { signatureParameterOf } from '../names/declarations.js';
import { indexedName, UNBOUND, type Bindings } from '../problems/bindings.js';
import { isIntact } from '../source/intact.js';
import { inOrder, kindOfArgument, opaqueGenerics, passRoles, type Generic, type Generics } from './arguments.js';
import { withIndices, type Evaluator } from './evaluator.js';
import type { Body, Expanded, ExpandedBlock, ExpandedHandler, Instance } from './expanded.js';
import { Cast, isWholeFamily } from './roles.js';
import { callProblem, messageProblem, selfMessage } from './statement-rules.js';

/** What a type in a message means. */
export type PayloadReader = (type: ast.TypeReference, bindings: Bindings) => Payload;

interface Unfinished extends Instance {
  readonly generics: Generics;
  statements: readonly Expanded[];
}

const NO_GENERICS: Generics = new Map();

/** Expands the blocks of one protocol, and the protocols that it calls: each once for each set of arguments. */
export class Expansion {
  readonly cast: Cast;
  /** The protocols whose statements were used, this one included. */
  readonly usedProtocols: Set<ast.ProtocolDeclaration>;
  private readonly instances = new Map<Body, Map<string, Unfinished>>();
  private pending: Unfinished[] = [];
  private current!: Unfinished;

  constructor(
    private readonly protocol: ast.ProtocolDeclaration,
    readonly evaluator: Evaluator,
    private readonly readPayload: PayloadReader,
  ) {
    this.usedProtocols = new Set([protocol]);
    this.cast = new Cast(protocol, evaluator);
  }

  /** The global protocol itself, with all that it calls. */
  expandGlobal(): Instance {
    const roles = new Map(this.protocol.roles.map(({ name }) => [name, name]));
    return this.finish(this.instanceOf(this.protocol, [], { ...UNBOUND, roles }, opaqueGenerics(this.protocol)));
  }

  /** A block, with all that it calls. `values` are those of {@link Instance}. */
  expandLocal(local: ast.Local, values: readonly number[]): Instance {
    return this.finish(this.blockInstance(local, values));
  }

  hasExpanded(body: Body): boolean {
    return this.instances.has(body);
  }

  private finish(root: Instance): Instance {
    for (const instance of this.pending) {
      if (this.evaluator.exhausted) break;
      this.current = instance;
      const { origin, bindings } = instance;
      instance.statements = this.sequence(ast.isLocal(origin) ? origin.body.statements : origin.statements, bindings);
    }
    this.pending = [];
    return root;
  }

  private blockInstance(local: ast.Local, values: readonly number[]): Instance {
    const number = values.slice(local.indices.length);
    const owner = indexedName(local.role.ref?.name ?? local.role.$refText, number);
    const declared = local.member ? [...local.indices, local.member] : local.indices;
    const bindings = withIndices(number.length > 0 ? { ...UNBOUND, member: owner } : UNBOUND, declared, values);
    return this.instanceOf(local, values, bindings, NO_GENERICS, owner);
  }

  private instanceOf(
    origin: Body,
    values: readonly number[],
    bindings: Bindings,
    generics: Generics,
    owner?: string,
  ): Instance {
    const known = entryOf(this.instances, origin, () => new Map<string, Unfinished>());
    const key = bindings.roles
      ? JSON.stringify([values, [...bindings.roles.values()], [...generics.values()]])
      : values.join();
    let instance = known.get(key);
    if (!instance) {
      instance = { origin, values, bindings, generics, owner, statements: [] };
      known.set(key, instance);
      this.pending.push(instance);
    }
    return instance;
  }

  private sequence(statements: readonly ast.Statement[], bindings: Bindings): Expanded[] {
    const expanded: Expanded[] = [];
    for (const origin of statements) {
      if (this.evaluator.exhausted) break;
      const statement = this.statement(origin, bindings) ?? { kind: 'invalid', origin, bindings };
      const isEmpty =
        (statement.kind === 'group' && statement.statements.length === 0) ||
        (statement.kind === 'message' && statement.to.length === 0);
      if (!isEmpty) expanded.push(statement);
      this.evaluator.count(statement.kind === 'message' ? statement.to.length : 1);
    }
    return expanded;
  }

  private statement(origin: ast.Statement, bindings: Bindings): Expanded | undefined {
    switch (origin.$type) {
      case 'Message':
        return this.message(origin, bindings);
      case 'Choice':
        return this.choice(origin, bindings);
      case 'Rec':
        return { kind: 'rec', origin, bindings, statements: this.sequence(origin.body.statements, bindings) };
      case 'Continue':
        return origin.loop.ref && { kind: 'continue', origin, bindings, loop: origin.loop.ref };
      case 'Do':
        return this.call(origin, bindings);
      case 'End':
        return { kind: 'end', origin, bindings };
      case 'For': {
        const rounds = this.evaluator.rounds(origin.ranges, bindings);
        const statements = rounds?.flatMap((round) => this.sequence(origin.body.statements, round));
        return statements && { kind: 'group', origin, bindings, statements };
      }
      case 'Conditional':
        return this.conditional(origin, bindings);
      case 'Try':
        return this.guarded(origin, bindings);
    }
  }

  private message(origin: ast.Message, bindings: Bindings): Expanded | undefined {
    const { owner } = this.current;
    const problem = messageProblem(origin);
    if (problem) return void this.evaluator.problems.push(problem);
    const from = origin.from ? this.cast.one(origin.from, bindings, 'a message has one sender') : owner;
    const receivers = origin.to.map((use) => this.cast.all(use, bindings));
    if (from === undefined || !receivers.every((roles) => roles !== undefined)) return undefined;
    const to = receivers.length > 0 ? receivers.flat() : [owner as string];
    if (to.includes(from)) {
      const remedy = origin.to.some(isWholeFamily) ? 'Leave it out with `for` and `if`.' : undefined;
      return this.evaluator.report('self-message', origin, bindings, selfMessage(from, remedy));
    }
    const parameter = signatureParameterOf(origin);
    const { label = '', payloads } =
      (parameter && this.current.generics.get(parameter)) ?? this.signature(origin, bindings);
    return { kind: 'message', origin, bindings, from, to, label, payloads };
  }

  private signature({ label = '', payloads }: ast.Message | ast.Signature, bindings: Bindings): Generic {
    const written = label === CRASH ? [] : payloads.map(({ type }) => this.payload(type, bindings));
    const isUnit = written.length === 1 && written[0].kind === 'basic' && written[0].name === 'unit';
    return { label, payloads: isUnit ? [] : written };
  }

  private payload(type: ast.TypeReference, bindings: Bindings): Payload {
    return this.genericNamedBy(type)?.payloads[0] ?? this.readPayload(type, bindings);
  }

  private genericNamedBy(type: ast.TypeReference): Generic | undefined {
    const declaration = ast.isDataType(type) ? type.declaration.ref : undefined;
    return ast.isGenericParameter(declaration) ? this.current.generics.get(declaration) : undefined;
  }

  private choice(origin: ast.Choice, bindings: Bindings): Expanded | undefined {
    const branches: ExpandedBlock[] = [];
    for (const block of origin.branches) {
      const rounds = this.evaluator.rounds(block.ranges, bindings);
      if (!rounds) return undefined;
      for (const round of rounds) {
        const statements = this.sequence(block.statements, round);
        // A branch that an `if` leaves empty is not there. One that was written empty is an error.
        if (statements.length > 0 || block.statements.length === 0)
          branches.push({ origin: block, bindings: round, statements });
      }
    }
    if (branches.length === 0 && !this.evaluator.exhausted) {
      const place = { node: origin, keyword: 'choice' };
      return this.evaluator.report('ill-formed-choice', place, bindings, 'This choice is left with no branch.');
    }
    const { origin: body, owner } = this.current;
    const isOwn = ast.isLocal(body) && !origin.at.index && body.role.ref && origin.at.role.ref === body.role.ref;
    const at = isOwn ? owner : this.cast.one(origin.at, bindings, 'one role makes a choice');
    return { kind: 'choice', origin, bindings, at, branches };
  }

  private conditional(origin: ast.Conditional, bindings: Bindings): Expanded | undefined {
    let taken = origin.otherwise;
    for (const { condition, body } of origin.arms) {
      const holds = this.evaluator.condition(condition, bindings);
      if (holds === undefined) return undefined;
      if (!holds) continue;
      taken = body;
      break;
    }
    return { kind: 'group', origin, bindings, statements: this.sequence(taken?.statements ?? [], bindings) };
  }

  private guarded(origin: ast.Try, bindings: Bindings): Expanded {
    const statements = this.sequence(origin.body.statements, bindings);
    const handlers = origin.handlers.map((handler): ExpandedHandler => ({
      origin: handler,
      bindings,
      roles: handler.roles.flatMap((use) => this.cast.all(use, bindings) ?? []),
      statements: this.sequence(handler.body.statements, bindings),
    }));
    return { kind: 'try', origin, bindings, statements, handlers };
  }

  private call(origin: ast.Do, bindings: Bindings): Expanded | undefined {
    const target = origin.target.ref;
    if (ast.isProtocolDeclaration(target)) this.usedProtocols.add(target);
    if (!target || (ast.isProtocolDeclaration(target) && !isIntact(target))) return undefined;
    const problem = callProblem(origin, target);
    if (problem) return void this.evaluator.problems.push(problem);
    const name = origin.target.$refText;
    const values = this.evaluator.indicesOf(origin, name, target.indices.length, bindings);
    if (!values) return undefined;
    const known = this.pending.length;
    const callee = ast.isLocal(target)
      ? this.blockInstance(target, [...values, ...this.memberNumber()])
      : this.protocolInstance(origin, target, values, bindings);
    if (this.pending.length > known) this.evaluator.countCall(origin, name, values);
    return callee && { kind: 'call', origin, bindings, callee };
  }

  private memberNumber(): readonly number[] {
    return this.current.values.slice(this.current.origin.indices.length);
  }

  private protocolInstance(
    call: ast.Do,
    callee: ast.ProtocolDeclaration,
    values: readonly number[],
    bindings: Bindings,
  ): Instance | undefined {
    const inner = withIndices(UNBOUND, callee.indices, values);
    const roles = passRoles(call, callee, this, bindings, inner);
    const given = inOrder(call, call.arguments, callee.parameters, 'generic argument', this.evaluator, bindings);
    if (!roles || !given) return undefined;
    const generics = new Map<ast.GenericParameter, Generic>();
    for (const [place, parameter] of callee.parameters.entries()) {
      const generic = this.generic(given[place], parameter, bindings);
      if (!generic) return undefined;
      generics.set(parameter, generic);
    }
    return this.instanceOf(callee, values, { ...inner, roles }, generics);
  }

  private generic(
    argument: ast.GenericArgument,
    parameter: ast.GenericParameter,
    bindings: Bindings,
  ): Generic | undefined {
    const { signature, type } = argument;
    const isBasic = ast.isDataType(type) && BASIC_TYPES.has(type.declaration.$refText);
    const [due, found] = [parameter.kind === 'sig' ? 'sig' : 'type', isBasic ? 'type' : kindOfArgument(argument)];
    if (found !== undefined && found !== due) {
      const [message, aType] = ['a message, such as `label(int)`', 'a type'];
      const fault = due === 'sig' ? `${message}, but this is ${aType}` : `${aType}, but this is a message`;
      const what = `${parameter.name} of ${parameter.$container.name}`;
      return this.evaluator.report('wrong-argument', argument, bindings, `${what} stands for ${fault}.`);
    }
    if (signature?.label === CRASH)
      return this.evaluator.report(
        'sent-crash',
        argument,
        bindings,
        '`crash` is no message, and cannot be passed as one.',
      );
    if (signature) return this.signature(signature, bindings);
    if (due === 'type') return { payloads: [this.payload(type as ast.TypeReference, bindings)] };
    const { ref, $refText } = (type as ast.DataType).declaration;
    return this.genericNamedBy(type as ast.DataType) ?? { label: ref?.name ?? $refText, payloads: [] };
  }
}
