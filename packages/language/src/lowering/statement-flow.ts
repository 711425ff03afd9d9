import { entryOf } from '@crashstop/core';
import type {
  Expanded,
  ExpandedCall,
  ExpandedHandler,
  ExpandedMessage,
  ExpandedTry,
  Instance,
} from '../expansion/expanded.js';
import type * as ast from '../generated/ast.js';
import { LIMITS } from '../limits.js';
import { errorAt, type Problem } from '../problems/problem.js';
import { AwaitedSenders } from './awaited.js';
import { END, Flow, type HandlerEntry, type PointId } from './flow.js';

/** The handler that covers each sender. */
type Handlers = ReadonlyMap<string, HandlerEntry>;

/** An instance as one `do` sees it: with somewhere to go afterwards, and under some handlers. */
interface Activation {
  readonly instance: Instance;
  readonly entry: PointId;
  readonly exit: PointId;
  readonly handlers: Handlers;
  /** The calls that have statements waiting for this one to finish. */
  readonly callers: Caller | undefined;
}

interface Caller {
  readonly call: ExpandedCall;
  readonly outer: Caller | undefined;
}

interface Context {
  readonly activation: Activation;
  readonly handlers: Handlers;
  readonly loop?: { readonly origin: ast.Loop; readonly entry: PointId; readonly outer: Context['loop'] };
}

/** Two statements in a row, and where each starts. `exit` is what follows the last of their row. */
export interface Succession {
  readonly before: Expanded;
  readonly beforeEntry: PointId;
  readonly statement: Expanded;
  readonly entry: PointId;
  readonly exit: PointId;
}

const NO_HANDLERS: Handlers = new Map();

/** Builds the control flow of expanded statements. What follows a statement is built once, and shared. */
export class StatementFlow {
  readonly flow = new Flow();
  readonly problems: Problem[] = [];
  /** Where each instance starts that stands on its own: with nothing after it, and under no handler. Its reader empties it. */
  readonly newStarts = new Map<Instance, PointId>();
  readonly successions: Succession[] = [];
  readonly handlers = new Map<ExpandedHandler, Map<string, HandlerEntry>>();
  /** False if building was given up; the flow then means nothing. */
  complete = true;
  private readonly activations = new Map<Instance, Map<string, Activation>>();
  private readonly pending: Activation[] = [];
  private readonly awaited = new AwaitedSenders();

  constructor(private readonly protocol: ast.ProtocolDeclaration) {}

  /** Builds an instance and all that it calls, and returns where it starts. */
  add(root: Instance): PointId {
    const { entry: start } = this.activate(root, END, NO_HANDLERS, undefined);
    for (let activation = this.pending.pop(); activation && this.complete; activation = this.pending.pop()) {
      const { instance, entry, exit, handlers } = activation;
      this.flow.aim(entry, this.sequence(instance.statements, exit, { activation, handlers }));
      if (this.flow.points.length > LIMITS.nodes) this.giveUp(this.tooLarge(handlers));
    }
    return start;
  }

  private tooLarge(handlers: Handlers): Problem {
    const cause =
      handlers.size > 0
        ? 'A call is unfolded for each set of handlers that cover it. In a handler of a `try` that calls itself, give each receive a crash branch of its own.'
        : 'A call is unfolded for each place that it returns to, and for each order of its roles: use fewer of those.';
    const message = `With every \`do\` unfolded, ${this.protocol.name} has more than ${LIMITS.nodes.toLocaleString('en')} statements. ${cause}`;
    return errorAt('limit', { node: this.protocol, property: 'name' }, message);
  }

  private activate(instance: Instance, exit: PointId, outer: Handlers, callers: Caller | undefined): Activation {
    const known = entryOf(this.activations, instance, () => new Map<string, Activation>());
    const handlers = this.mattering(outer, instance.statements);
    const key = keyOf(exit, handlers);
    let activation = known.get(key);
    if (!activation) {
      activation = {
        instance,
        entry: this.flow.addJump(instance.origin, END, instance.bindings),
        exit,
        handlers,
        callers,
      };
      known.set(key, activation);
      this.pending.push(activation);
      if (exit === END && handlers.size === 0) this.newStarts.set(instance, activation.entry);
    }
    return activation;
  }

  private mattering(handlers: Handlers, statements: readonly Expanded[]): Handlers {
    if (handlers.size === 0) return handlers;
    const awaited = this.awaited.of(statements);
    return new Map([...handlers].filter(([sender]) => awaited.has(sender)));
  }

  private sequence(statements: readonly Expanded[], exit: PointId, context: Context): PointId {
    return statements.reduceRight((following, before, index) => {
      const statement = statements.at(index + 1);
      // `do X; end;` leaves nothing to come back to, so it is a tail call wherever it stands.
      const endsAfterCall = before.kind === 'call' && statement?.kind === 'end';
      const beforeEntry = this.statement(before, endsAfterCall ? END : following, context);
      if (statement && before.kind !== 'message' && !(endsAfterCall && index + 2 === statements.length))
        this.successions.push({ before, beforeEntry, statement, entry: following, exit });
      return beforeEntry;
    }, exit);
  }

  private statement(statement: Expanded, next: PointId, context: Context): PointId {
    const { origin, bindings } = statement;
    switch (statement.kind) {
      case 'message':
        return this.message(statement, next, context);
      case 'choice': {
        const branches = statement.branches.map(({ statements, origin }) => ({
          start: statements.length === 0 ? END : this.sequence(statements, next, context),
          origin,
        }));
        return this.flow.add({ kind: 'choice', at: statement.at, branches, origin, bindings });
      }
      case 'rec': {
        const entry = this.flow.addJump(origin, END, bindings);
        const loop = { origin: statement.origin, entry, outer: context.loop };
        this.flow.aim(entry, this.sequence(statement.statements, next, { ...context, loop }));
        return entry;
      }
      case 'continue': {
        let { loop } = context;
        while (loop && loop.origin !== statement.loop) loop = loop.outer;
        return this.flow.addJump(origin, loop?.entry, bindings);
      }
      case 'call':
        return this.call(statement, next, context);
      case 'group':
        return this.sequence(statement.statements, next, context);
      case 'try':
        return this.guarded(statement, next, context);
      case 'end':
        return this.flow.addJump(origin, END, bindings);
      case 'invalid':
        return this.flow.add({
          kind: 'message',
          from: '',
          to: '',
          label: '',
          payloads: [],
          next,
          origin,
          invalid: true,
        });
    }
  }

  private message(message: ExpandedMessage, next: PointId, { activation, handlers }: Context): PointId {
    const { from, label, payloads, origin, bindings } = message;
    const { owner } = activation.instance;
    const handler = from === owner ? undefined : handlers.get(from);
    return message.to.reduceRight(
      (after, to) =>
        this.flow.add({ kind: 'message', from, to, owner, label, payloads, next: after, origin, bindings, handler }),
      next,
    );
  }

  private guarded(statement: ExpandedTry, next: PointId, context: Context): PointId {
    const handlers = new Map(context.handlers);
    // Of two handlers for one role, the first wins.
    for (const handler of statement.handlers.toReversed()) {
      const entry = this.handler(handler, next, context);
      for (const role of handler.roles) handlers.set(role, entry);
    }
    // A point of its own, so that what follows an empty `try` is not taken for its start.
    return this.flow.addJump(statement.origin, this.sequence(statement.statements, next, { ...context, handlers }));
  }

  /** Built once for all the places where it would be the same, which lets a `try` call itself. */
  private handler(handler: ExpandedHandler, next: PointId, context: Context): HandlerEntry {
    const known = entryOf(this.handlers, handler, () => new Map<string, HandlerEntry>());
    const handlers = this.mattering(context.handlers, handler.statements);
    const key = `${context.loop?.entry} ${keyOf(next, handlers)}`;
    let entry = known.get(key);
    if (!entry) {
      const { origin, statements } = handler;
      entry = { origin, start: this.flow.addJump(origin, this.sequence(statements, next, { ...context, handlers })) };
      known.set(key, entry);
    }
    return entry;
  }

  private call(call: ExpandedCall, next: PointId, { activation, handlers }: Context): PointId {
    const { origin, callee, bindings } = call;
    const isTail = next === activation.exit || next === END;
    const mayRepeat = !isTail && this.activations.has(callee);
    for (let caller = mayRepeat ? activation.callers : undefined; caller; caller = caller.outer) {
      if (caller.call !== call) continue;
      const message = `${origin.target.$refText} leads back to this \`do\`, and there are statements after it. A recursive \`do\` must come last: move them into the branch that leaves the loop.`;
      this.giveUp(errorAt('non-tail-recursion', origin, message));
      return next;
    }
    const callers = isTail ? activation.callers : { call, outer: activation.callers };
    // After `do X; end;` nothing is come back to, so nobody is waiting any more.
    const { entry } = this.activate(callee, next, handlers, next === END ? undefined : callers);
    return this.flow.addJump(origin, entry, bindings);
  }

  private giveUp(problem: Problem): void {
    this.problems.push(problem);
    this.complete = false;
  }
}

function keyOf(exit: PointId, handlers: Handlers): string {
  if (handlers.size === 0) return `${exit}`;
  return JSON.stringify([exit, [...handlers].map(([sender, { start }]) => `${start} ${sender}`).sort()]);
}
