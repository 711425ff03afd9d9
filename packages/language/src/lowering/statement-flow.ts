import { CRASH, type Payload } from '@crashstop/core';
import type { AstNode, Reference } from 'langium';
import * as ast from '../generated/ast.js';
import { LIMITS } from '../limits.js';
import { isGlobal } from '../names/declarations.js';
import { errorAt, type Problem } from '../problems/problem.js';
import { isIntact } from '../source/intact.js';
import { END, Flow, type PointId } from './flow.js';
import { unreachableStatements } from './reachability.js';
import { callProblem, endsAfterCall, messageProblem } from './statement-rules.js';

type Body = ast.Local | ast.ProtocolDeclaration;

/** A block or a global protocol as one `do` sees it: with its roles filled in, and somewhere to go afterwards. */
interface Instance {
  readonly body: Body;
  readonly entry: PointId;
  readonly exit: PointId;
  readonly roleNames: ReadonlyMap<ast.RoleDeclaration, string>;
  /** The calls that have statements waiting for this instance to finish. */
  readonly callers: Caller | undefined;
  readonly loops: Map<ast.Loop, PointId>;
  readonly entries: Map<ast.Statement, PointId>;
}

interface Caller {
  readonly call: ast.Do;
  readonly outer: Caller | undefined;
}

/** Builds the control flow of one protocol's statements. What follows a statement is built once, and shared. */
export class StatementFlow {
  readonly flow = new Flow();
  readonly problems: Problem[] = [];
  /** The protocols whose statements were used, this one included. */
  readonly usedProtocols: Set<ast.ProtocolDeclaration>;
  /** Where each `local` block starts, or the global protocol does. */
  readonly starts = new Map<Body, PointId>();
  /** Where each run of unreachable statements starts. */
  readonly deadStarts: PointId[] = [];
  /** False if building was given up; the flow then means nothing. */
  complete = true;
  private readonly instances = new Map<Body, Map<string, Instance>>();
  private readonly pending: Instance[] = [];

  constructor(
    private readonly protocol: ast.ProtocolDeclaration,
    private readonly payloadOf: (type: ast.TypeReference) => Payload,
  ) {
    this.usedProtocols = new Set([protocol]);
    const bodies: Body[] = isGlobal(protocol) ? [protocol] : protocol.locals;
    const roots = bodies.map((body) =>
      this.instanceOf(body, ast.isLocal(body) ? [] : body.roles.map(({ name }) => name), END, undefined),
    );
    for (const root of roots) this.starts.set(root.body, root.entry);
    for (let instance = this.pending.pop(); instance && this.complete; instance = this.pending.pop())
      this.build(instance);
    if (!this.complete) return;
    const entries = new Map(roots.flatMap((root) => [...root.entries]));
    for (const { start, problem } of unreachableStatements(this.flow, [...this.starts.values()], entries)) {
      this.deadStarts.push(start);
      this.problems.push(problem);
    }
  }

  private instanceOf(body: Body, roles: readonly string[], exit: PointId, callers: Caller | undefined): Instance {
    const known = this.instances.get(body) ?? new Map<string, Instance>();
    this.instances.set(body, known);
    const key = JSON.stringify([exit, roles]);
    let instance = known.get(key);
    if (!instance) {
      const roleNames = new Map(ast.isLocal(body) ? [] : body.roles.map((role, index) => [role, roles[index]]));
      instance = {
        body,
        entry: this.flow.addJump(body),
        exit,
        roleNames,
        callers,
        loops: new Map(),
        entries: new Map(),
      };
      known.set(key, instance);
      this.pending.push(instance);
    }
    return instance;
  }

  private build(instance: Instance): void {
    const { body } = instance;
    this.flow.aim(
      instance.entry,
      this.sequence(ast.isLocal(body) ? body.body.statements : body.statements, instance.exit, instance),
    );
    if (this.flow.points.length > LIMITS.nodes) {
      const message = `With every \`do\` unfolded, ${this.protocol.name} has more than ${LIMITS.nodes.toLocaleString('en')} statements. A call is unfolded for each place that it returns to, and for each order of its roles: use fewer of those.`;
      this.giveUp(errorAt('limit', { node: this.protocol, property: 'name' }, message));
    }
  }

  private sequence(statements: readonly ast.Statement[], exit: PointId, instance: Instance): PointId {
    return statements.reduceRight((following, statement, index) => {
      const next = endsAfterCall(statement, statements[index + 1]) ? END : following;
      const entry = this.statement(statement, next, instance);
      instance.entries.set(statement, entry);
      return entry;
    }, exit);
  }

  private statement(statement: ast.Statement, next: PointId, instance: Instance): PointId {
    switch (statement.$type) {
      case 'Message':
        return this.message(statement, next, instance);
      case 'Choice': {
        const branches = statement.branches.map((block) => ({
          start: block.statements.length === 0 ? END : this.sequence(block.statements, next, instance),
          origin: block,
        }));
        return this.flow.add({
          kind: 'choice',
          at: statement.at.ref && roleName(statement.at, instance),
          branches,
          origin: statement,
        });
      }
      case 'Rec': {
        const entry = this.flow.addJump(statement);
        instance.loops.set(statement, entry);
        this.flow.aim(entry, this.sequence(statement.body.statements, next, instance));
        return entry;
      }
      case 'Continue': {
        const loop = statement.loop.ref && instance.loops.get(statement.loop.ref);
        return loop === undefined ? this.invalid(statement, next) : this.flow.addJump(statement, loop);
      }
      case 'Do':
        return this.call(statement, next, instance);
      case 'End':
        return this.flow.addJump(statement, END);
    }
  }

  private message(message: ast.Message, next: PointId, instance: Instance): PointId {
    const owner = ast.isLocal(instance.body) ? instance.body.role.$refText : undefined;
    const problem = messageProblem(message, owner);
    if (problem) this.problems.push(problem);
    if (problem || [message.from, ...message.to].some((role) => role && !role.ref)) return this.invalid(message, next);
    const label = message.label ?? '';
    const written = label === CRASH ? [] : message.payloads.map(({ type }) => this.payloadOf(type));
    const payloads = written.length === 1 && written[0].kind === 'basic' && written[0].name === 'unit' ? [] : written;
    const from = message.from ? roleName(message.from, instance) : (owner as string);
    const receivers = message.to.length > 0 ? message.to.map((role) => roleName(role, instance)) : [owner as string];
    return receivers.reduceRight(
      (after, to) => this.flow.add({ kind: 'message', from, to, owner, label, payloads, next: after, origin: message }),
      next,
    );
  }

  private call(call: ast.Do, next: PointId, instance: Instance): PointId {
    const target = call.target.ref;
    if (ast.isProtocolDeclaration(target)) this.usedProtocols.add(target);
    if (!target || (ast.isProtocolDeclaration(target) && !isIntact(target))) return this.invalid(call, next);
    const problem = callProblem(call, target);
    if (problem) this.problems.push(problem);
    if (problem || call.roles.some((role) => !role.ref)) return this.invalid(call, next);
    const isTail = next === instance.exit || next === END;
    for (let caller = isTail ? undefined : instance.callers; caller; caller = caller.outer) {
      if (caller.call !== call) continue;
      const message = `${call.target.$refText} leads back to this \`do\`, and there are statements after it. A recursive \`do\` must come last: move them into the branch that leaves the loop.`;
      this.giveUp(errorAt('non-tail-recursion', call, message));
      return next;
    }
    const roles = call.roles.map((role) => roleName(role, instance));
    const callers = isTail ? instance.callers : { call, outer: instance.callers };
    // After `do X; end;` nothing is come back to, so nobody is waiting any more.
    const callee = this.instanceOf(target, roles, next, next === END ? undefined : callers);
    return this.flow.addJump(call, callee.entry);
  }

  private invalid(origin: AstNode, next: PointId): PointId {
    return this.flow.add({ kind: 'message', from: '', to: '', label: '', payloads: [], next, origin, invalid: true });
  }

  private giveUp(problem: Problem): void {
    this.problems.push(problem);
    this.complete = false;
  }
}

function roleName(role: Reference<ast.RoleDeclaration>, instance: Instance): string {
  return (role.ref && instance.roleNames.get(role.ref)) ?? role.$refText;
}
