import { CRASH, FreshNames, writeName } from '@crashstop/core';
import { ast } from '@crashstop/language';
import { writeExpression } from './indices.js';
import {
  counterBound,
  isLocal,
  opensWithCrash,
  opensWithSend,
  rolesIn,
  statementsOf,
  withoutGuard,
  type Branch,
} from './protocol-syntax.js';
import {
  conditional,
  END,
  followedBy,
  loop,
  merged,
  nested,
  NoSketch,
  toTheEnd,
  type Onward,
  type Sketch,
  type SketchBranch,
} from './sketch.js';

/** Copying what follows a handler can multiply statements. */
const MOST_STATEMENTS = 5_000;
const MOST_NESTED_CALLS = 8;
/** In place of a loop's name, for a recursion that becomes a `for`. */
const NEXT_ROUND = '';

/** A role as the process writes it. A family without an index is all of its members. */
export interface Party {
  readonly role: ast.RoleDeclaration;
  readonly index?: string;
}

/** What a sketch needs of the file that it is written into. */
export interface Surroundings {
  /** The message with its values or binders. Throws {@link NoSketch} if no placeholder will do. */
  message(message: ast.Message, kind: 'send' | 'receive'): string;
  /** The name of a process that plays the block. */
  playerOf(block: ast.Local): string;
  /** What the process already calls some of the protocol's indices and loops. */
  readonly given: ReadonlyMap<ast.Index | ast.Rec, string>;
  readonly takenNames: readonly string[];
}

interface Scope {
  readonly indices: Surroundings['given'];
  /** The caller's roles, inside a called protocol. */
  readonly roles: ReadonlyMap<ast.RoleDeclaration, Party>;
  /** For a member: whether each index that has been asked about is its own. */
  readonly isOwn: ReadonlyMap<string, boolean>;
  /** The innermost first. */
  readonly handlers: readonly { handler: ast.Handler; scope: Scope }[];
  /** The loops around, by their `rec` or by the call whose body was written out here. */
  readonly loops: ReadonlyMap<ast.Loop | string, string>;
  readonly calls: readonly ast.DoTarget[];
  readonly after: Onward;
}

/** Reads one role's part off the statements of a protocol, before they are expanded. Throws {@link NoSketch}. */
export class Sketcher {
  private size = 0;

  constructor(
    private readonly self: Party,
    private readonly surroundings: Surroundings,
  ) {}

  sketch(body: ast.Local | ast.ProtocolDeclaration): Sketch[] {
    const { index } = this.self;
    return this.sequence(statementsOf(body), {
      indices: this.surroundings.given,
      roles: new Map(),
      isOwn: new Map(index === undefined ? [] : [[index, true]]),
      handlers: [],
      loops: new Map(),
      calls: [],
      after: () => [],
    });
  }

  private sequence(statements: readonly ast.Statement[], scope: Scope): Sketch[] {
    const { after } = scope;
    return statements.reduce<Sketch[]>((before, statement, at) => {
      const onward = after && (() => followedBy(this.sequence(statements.slice(at + 1), scope), after));
      return followedBy(before, () => this.statement(statement, { ...scope, after: onward }));
    }, []);
  }

  private statement(statement: ast.Statement, scope: Scope): Sketch[] {
    if (++this.size > MOST_STATEMENTS) throw new NoSketch();
    const unknown = rolesIn(statement)
      .map((use) => this.party(use, scope))
      .find(({ role, index }) => role === this.self.role && index !== undefined && !scope.isOwn.has(index))?.index;
    if (unknown !== undefined && !isLocal(statement)) {
      const cases = [true, false].map((isOwn) => this.statement(statement, knowing(scope, unknown, isOwn)));
      return conditional([`${unknown} == ${this.self.index}`], cases);
    }
    switch (statement.$type) {
      case 'Message':
        return this.message(statement, scope);
      case 'Choice':
        return this.choice(statement.at, statement.branches, scope);
      case 'For':
        return this.repeated(statement.ranges, statement.body, scope);
      case 'Conditional': {
        const blocks = [...statement.arms.map(({ body }) => body), statement.otherwise];
        const bodies = blocks.map((block) => this.sequence(block?.statements ?? [], scope));
        return conditional(
          statement.arms.map(({ condition }) => this.text(condition, scope)),
          bodies,
        );
      }
      case 'Try': {
        const handlers = [...statement.handlers.map((handler) => ({ handler, scope })), ...scope.handlers];
        return nested(this.sequence(statement.body.statements, { ...scope, handlers }), scope.handlers.length);
      }
      case 'Rec':
        return this.looping(
          statement,
          this.surroundings.given.get(statement) ?? writeName(statement.name),
          statement.body.statements,
          scope,
        );
      case 'Continue':
        return [{ kind: 'continue', name: scope.loops.get(statement.loop.ref as ast.Loop) ?? '' }];
      case 'Do':
        return this.call(statement, scope);
      case 'End':
        return [END];
    }
  }

  private message(message: ast.Message, scope: Scope): Sketch[] {
    const from = message.from ? this.party(message.from, scope) : undefined;
    const receivers = message.to.map((use) => this.party(use, scope));
    if (!from || (!isLocal(message) && this.isSelf(from, scope))) {
      if (message.label === CRASH) return [{ kind: 'dead' }];
      const text = this.surroundings.message(message, 'send');
      return receivers.map(({ role, index }): Sketch => {
        if (!role.size || index !== undefined)
          return { kind: 'send', peer: writeParty({ role, index }), message: text };
        const each = this.freshIndex('i', scope);
        const body: Sketch[] = [{ kind: 'send', peer: writeParty({ role, index: each }), message: text }];
        return { kind: 'for', range: `${each} in 1..${this.text(role.size, scope)}`, body };
      });
    }
    if (receivers.length > 0 && !receivers.some((receiver) => this.isSelf(receiver, scope))) return [];
    const pattern = this.surroundings.message(message, 'receive');
    const own = { label: message.label ?? '', pattern, body: [], origin: { node: message, after: scope.after } };
    const branches = message.label === CRASH ? [own] : [own, ...this.handlerFor(from, scope)];
    return [{ kind: 'receive', peer: writeParty(from), branches }];
  }

  private handlerFor(sender: Party, { handlers }: Scope): SketchBranch[] {
    const covers = ({ role, index }: Party): boolean =>
      role === sender.role && (index === undefined || index === sender.index);
    const found = handlers.find(({ handler, scope }) => handler.roles.some((use) => covers(this.party(use, scope))));
    if (!found) return [];
    const { handler, scope } = found;
    const own = this.sequence(handler.body.statements, scope);
    const leave: Sketch = { kind: 'leave', depth: scope.handlers.length };
    const body = scope.after ? toTheEnd(own, scope.after) : followedBy(own, () => [leave]);
    return [{ label: CRASH, pattern: CRASH, body, origin: { node: handler, after: scope.after } }];
  }

  private choice(at: ast.RoleUse, branches: readonly Branch[], scope: Scope): Sketch[] {
    const variants = withoutGuard(branches);
    if (variants) {
      const conditions = variants.conditions.map((condition) => this.text(condition, scope));
      return conditional(
        conditions,
        variants.branches.map((each) => this.choice(at, each, scope)),
      );
    }
    const decider = this.party(at, scope);
    if (this.isSelf(decider, scope) || (isLocal(at) && decider.role === this.self.role && opensWithSend(branches[0])))
      return this.decision(
        branches.filter((branch) => !opensWithCrash(branch)),
        scope,
      );
    const alternatives = branches.flatMap(({ ranges, statements }) =>
      ranges.length === 0 ? [this.sequence(statements, scope)] : this.ownAndOthers(ranges, statements, scope),
    );
    const sketches = merged(alternatives) ?? merged(alternatives.map((body) => toTheEnd(body, scope.after)));
    if (!sketches) throw new NoSketch();
    return sketches;
  }

  /** The role's own choice. A branch under a `for` must not come back for the next round, and the last must be taken. */
  private decision([{ ranges, statements }, ...others]: readonly Branch[], scope: Scope): Sketch[] {
    const rest = (): Sketch[] => (others.length > 0 ? this.decision(others, scope) : []);
    if (ranges.length > 0) {
      const { inner, wrap } = this.ranged(ranges, scope);
      const body = toTheEnd(this.sequence(statements, inner), scope.after);
      const isLast = ranges.map(({ index, high }) => `${inner.indices.get(index)} == ${this.text(high, inner)}`);
      const conditions = others.length > 0 ? ['true'] : [isLast.join(' && '), 'true'];
      return [...wrap([{ kind: 'if', conditions, bodies: conditions.map(() => body) }]), ...rest()];
    }
    const body = this.sequence(statements, scope);
    if (others.length === 0) return body;
    const otherwise = rest();
    const [only] = otherwise;
    const tail = otherwise.length === 1 && only.kind === 'if' ? only : { conditions: [], bodies: [otherwise] };
    return [{ kind: 'if', conditions: ['true', ...tail.conditions], bodies: [body, ...tail.bodies] }];
  }

  private repeated(ranges: readonly ast.IndexRange[], { statements }: ast.Block, scope: Scope): Sketch[] {
    const within = { ...scope, after: undefined };
    if (!isLocal(ranges[0]) && ranges.length === 1 && this.self.index !== undefined) {
      const [own, others] = this.ownAndOthers(ranges, statements, within);
      const tests = this.testsForOwn(ranges[0], scope);
      if (others.length === 0) return tests.length === 0 ? own : conditional([tests.join(' && ')], [own]);
    }
    const { inner, wrap } = this.ranged(ranges, within);
    const body = this.sequence(statements, inner);
    return body.length > 0 ? wrap(body) : [];
  }

  /** The statements in the round that is the member's own, if it is one, and in any other round. */
  private ownAndOthers(ranges: readonly ast.IndexRange[], statements: ast.Statement[], scope: Scope): Sketch[][] {
    const [{ index }] = ranges;
    const { inner } = this.ranged(ranges, scope);
    const others = this.sequence(statements, knowing(inner, inner.indices.get(index) ?? '', false));
    if (this.self.index === undefined) return [others];
    return [
      this.sequence(statements, { ...inner, indices: new Map(inner.indices).set(index, this.self.index) }),
      others,
    ];
  }

  /** What it takes for the member's number to lie in a range. */
  private testsForOwn(range: ast.IndexRange, scope: Scope): string[] {
    const [low, high] = [range.low, range.high].map((bound) => this.text(bound, scope));
    const { index, role } = this.self;
    return [
      ...(low === '1' ? [] : [`${index} >= ${low}`]),
      ...(role.size && high === this.text(role.size, scope) ? [] : [`${index} <= ${high}`]),
    ];
  }

  private ranged(
    ranges: readonly ast.IndexRange[],
    scope: Scope,
  ): { inner: Scope; wrap: (body: Sketch[]) => Sketch[] } {
    const indices = new Map(scope.indices);
    const inner = { ...scope, indices };
    const texts = ranges.map(({ index, low, high }) => {
      const bounds = `${this.text(low, inner)}..${this.text(high, inner)}`;
      indices.set(index, this.surroundings.given.get(index) ?? this.freshIndex(index.name, inner));
      return `${indices.get(index)} in ${bounds}`;
    });
    return { inner, wrap: (body) => [{ kind: 'for', range: texts.join(' for '), body }] };
  }

  /** A block that is the rest of the role becomes a process. Any other, and a protocol, is written out in place. */
  private call(call: ast.Do, scope: Scope): Sketch[] {
    const target = call.target.ref;
    if (!target || scope.calls.length > MOST_NESTED_CALLS) throw new NoSketch();
    const values = call.indices.map((index) => this.text(index, scope));
    const parties = call.roles.map((use) => this.party(use, scope));
    const keyFor = (indices: readonly string[]): string =>
      JSON.stringify([target.name, indices, parties.map(writeParty)]).replaceAll(' ', '');
    const again = scope.loops.get(keyFor(values));
    if (again !== undefined)
      return [again === NEXT_ROUND ? { kind: 'leave', depth: -1 } : { kind: 'continue', name: again }];
    const isRest = (): boolean =>
      scope.handlers.length === 0 && scope.after?.().every(({ kind }) => kind === 'end') === true;
    if (ast.isLocal(target) && (scope.calls.includes(target) || isRest())) {
      const all = [...values, ...(this.self.index === undefined ? [] : [this.self.index])];
      return [{ kind: 'call', process: this.surroundings.playerOf(target), indices: all }];
    }
    const indices = new Map(scope.indices);
    target.indices.forEach((index, place) => indices.set(index, values[place]));
    if (ast.isLocal(target) && target.member) indices.set(target.member, this.self.index ?? '');
    const roles = ast.isLocal(target)
      ? scope.roles
      : new Map(target.roles.map((role, place) => [role, parties[place]]));
    const inner = { ...scope, indices, roles, calls: [...scope.calls, target] };
    const bound = counterBound(target);
    if (bound === undefined)
      return this.looping(keyFor(values), writeName(target.name ?? ''), statementsOf(target), inner);
    // A copy of a `for` stops where its path does, so the range may be longer than the recursion.
    const counter = this.freshIndex(target.indices[0].name, scope);
    indices.set(target.indices[0], counter);
    const loops = new Map(scope.loops).set(keyFor([`${counter} + 1`]), NEXT_ROUND);
    const body = nested(toTheEnd(this.sequence(statementsOf(target), { ...inner, loops }), scope.after), -1);
    return [{ kind: 'for', range: `${counter} in ${values[0]}..${writeName(bound)} + 1`, body }];
  }

  private looping(key: ast.Loop | string, wanted: string, statements: ast.Statement[], scope: Scope): Sketch[] {
    const name = new FreshNames(scope.loops.values()).claim(wanted);
    return loop(name, this.sequence(statements, { ...scope, loops: new Map(scope.loops).set(key, name) }));
  }

  private party({ role: { ref }, index }: ast.RoleUse, scope: Scope): Party {
    if (!ref) throw new NoSketch();
    const party = scope.roles.get(ref) ?? { role: ref };
    return index ? { role: party.role, index: this.text(index, scope) } : party;
  }

  private isSelf({ role, index }: Party, { isOwn }: Scope): boolean {
    return role === this.self.role && (index === undefined || isOwn.get(index) === true);
  }

  private text(expression: ast.Expression, { indices }: Scope): string {
    return writeExpression(expression, (index) => indices.get(index) ?? writeName(index.name));
  }

  private freshIndex(wanted: string, { indices }: Scope): string {
    const taken = new Set([...indices.values(), this.self.index ?? '', ...this.surroundings.takenNames]);
    return [writeName(wanted), 'j', 'k'].find((name) => !taken.has(name)) ?? new FreshNames(taken).claim('i');
  }
}

function knowing(scope: Scope, index: string, isOwn: boolean): Scope {
  return { ...scope, isOwn: new Map(scope.isOwn).set(index, isOwn) };
}

function writeParty({ role, index }: Party): string {
  return writeName(role.name) + (index === undefined ? '' : `[${index}]`);
}
