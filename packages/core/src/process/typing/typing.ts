import { countOf } from '../../model/wording.js';
import { Subtyping } from '../../semantics/subtyping.js';
import { ActionTyper } from './actions.js';
import { entryOf } from '../../model/collections.js';
import { DeadActions } from './dead-actions.js';
import { Environment, Junction, type OpenEndpoint } from './environment.js';
import { ExpressionTyper, isAdrift, type Destination } from './expressions.js';
import { Findings, mayBeEndpointAt, isWellTyped, type ProcessTyping } from './findings.js';
import { flowOf } from '../flow.js';
import {
  calleeOf,
  isAction,
  keyOf,
  type Block,
  type CallStatement,
  type IfStatement,
  type NewStatement,
  type ParStatement,
  type ProcessDefinition,
  type Program,
  type RecStatement,
  type ReceiveStatement,
  type SessionProtocol,
  type Statement,
  type SyntaxId,
} from '../program.js';
import { CallFlow } from '../call-flow.js';
import { Owners } from './owners.js';
import { reachabilityProblems } from './reachability.js';
import { checkWellFormed } from './well-formedness.js';
import { describeDuty, quoteKey } from '../wording.js';

/** How many pairs of a statement and an environment a process may need, beyond a few for each of its statements. */
const SPARE_VISITS = 200_000;
const VISITS_PER_STATEMENT = 20;
/** A process with indices is many processes, which may not each take their fill. */
const SPARE_VISITS_IN_ALL = 1_000_000;

/** Types the processes of a program, each when it is first asked for. */
export class ProgramTyping {
  readonly calls: CallFlow;
  readonly owners: Owners;
  readonly subtyping: Subtyping;
  private readonly endlessJumps: ReadonlySet<Statement>;
  private readonly typings = new Map<ProcessDefinition, ProcessTyping>();
  private spareVisits = SPARE_VISITS_IN_ALL;

  constructor(readonly program: Program) {
    this.calls = new CallFlow(program);
    this.owners = new Owners(program);
    this.subtyping = new Subtyping(program.nodes);
    // The type system allows a loop with no action. It is surely a mistake only if no `if` can leave it.
    const isGuard = (statement: Statement): boolean => isAction(statement) || statement.kind === 'if';
    this.endlessJumps = new Set(this.calls.unguardedJumps(this.calls.statements(), isGuard));
  }

  /** The first process that is not well typed, among these and all that they call. */
  firstFaulty(starts: readonly ProcessDefinition[]): ProcessDefinition | undefined {
    return this.withCallees(starts).find((definition) => !isWellTyped(this.of(definition)));
  }

  /** The protocols that these processes start with `new`, or any that they call do. */
  protocolsStartedBy(starts: readonly ProcessDefinition[]): Set<SessionProtocol> {
    const sessions = this.withCallees(starts).flatMap((definition) => this.of(definition).sessions);
    return new Set(sessions.flatMap(({ protocol }) => protocol ?? []));
  }

  of(definition: ProcessDefinition): ProcessTyping {
    return entryOf(this.typings, definition, () => {
      const findings = new Findings();
      checkWellFormed(definition, this.endlessJumps, findings);
      const spare = Math.min(SPARE_VISITS, this.spareVisits);
      const left = new ProcessTyper(this, definition, findings, spare).run();
      this.spareVisits -= Math.max(0, spare - left);
      for (const problem of reachabilityProblems(definition, (use) => mayBeEndpointAt(findings, use)))
        findings.report(problem);
      return findings;
    });
  }

  private withCallees(starts: readonly ProcessDefinition[]): ProcessDefinition[] {
    const reached = new Set(starts);
    for (const definition of reached) {
      for (const statement of flowOf(definition).statements) {
        const callee = statement.kind === 'call' && calleeOf(this.program, statement);
        if (callee) reached.add(callee);
      }
    }
    return [...reached];
  }
}

/**
 * The paper's typing rules, run forwards. Each statement turns the environments that reach it into those that reach
 * the next, and a {@link Junction} wherever paths meet lets only new ones through.
 */
class ProcessTyper {
  private readonly program: Program;
  private readonly expressions: ExpressionTyper;
  private readonly actions: ActionTyper;
  private readonly junctions = new Map<Statement | Block, Junction>();
  /** For each loop being typed, the environments that `continue` has sent round again. */
  private readonly rounds = new Map<SyntaxId | undefined, Environment[]>();
  private visitsLeft: number;

  constructor(
    { program, owners, subtyping }: ProgramTyping,
    private readonly definition: ProcessDefinition,
    private readonly findings: Findings,
    spareVisits: number,
  ) {
    this.program = program;
    this.expressions = new ExpressionTyper(program, findings, subtyping);
    this.actions = new ActionTyper(program, findings, this.expressions, new DeadActions(program, findings, owners));
    this.visitsLeft = spareVisits + VISITS_PER_STATEMENT * flowOf(definition).statements.length;
  }

  /** Gives the number of visits that it did not need. */
  run(): number {
    const { id, name, parameters, body } = this.definition;
    for (const statement of flowOf(this.definition).statements)
      if (statement.kind === 'new') this.findings.sessions.push(statement);
    const start = parameters.reduce(
      (rest, { binder, type }) => this.expressions.bind(binder, type ? [type] : [], rest.withContents(binder.text, [])),
      Environment.empty(),
    );
    this.finish(body.id, this.block(body, [start]));
    // A dead branch is still read for its names and values, but no path leaves it.
    for (let dead = this.actions.judgeReceives(); dead.length > 0; dead = this.actions.judgeReceives()) {
      for (const { branch, environment } of dead) this.block(branch.body, [environment]);
    }
    if (this.visitsLeft >= 0) return this.visitsLeft;
    const message = `The endpoints of ${name} can stand in too many combinations to check. Split it into smaller processes.`;
    this.findings.report({ code: 'limit', at: id, message });
    return 0;
  }

  private block(block: Block, entering: readonly Environment[]): readonly Environment[] {
    let environments = entering;
    for (const statement of block.statements) {
      this.visitsLeft -= environments.length;
      if (environments.length === 0 || this.visitsLeft < 0) return [];
      this.findings.noteEnvironments(statement.id, environments);
      environments = this.statement(statement, environments);
    }
    this.findings.noteEnvironments(block.id, environments);
    return environments;
  }

  private statement(statement: Statement, environments: readonly Environment[]): readonly Environment[] {
    switch (statement.kind) {
      case 'send':
        return environments.map((environment) => this.actions.send(statement, environment));
      case 'receive':
        return this.meet(statement, this.receive(statement, environments));
      case 'if':
        return this.meet(statement, this.conditional(statement, environments));
      case 'rec':
        return this.meet(statement, this.loop(statement, environments));
      case 'let':
        return environments.map((environment) => {
          const { types, rest } = this.expressions.take(statement.value, environment);
          const bound = this.expressions.bind(statement.binder, types, rest);
          return isAdrift(statement.value, environment) ? bound.adrift() : bound;
        });
      case 'print':
        for (const environment of environments)
          for (const value of statement.values) this.expressions.data(value, environment);
        return environments;
      case 'new':
        return environments.map((environment) => this.session(statement, environment));
      case 'invalid':
        return environments.map((environment) => environment.withoutEndpoints([]));
      case 'continue':
        for (const environment of environments) this.rounds.get(statement.loop)?.push(environment);
        return [];
      case 'par':
        return this.parallel(statement, environments);
      case 'call':
        return this.finish(
          statement.id,
          environments.map((environment) => this.call(statement, environment)),
        );
      case 'end':
        return this.finish(statement.id, environments);
    }
  }

  private meet(place: Statement | Block, arrivals: readonly Environment[]): Environment[] {
    return entryOf(this.junctions, place, () => new Junction()).pass(arrivals);
  }

  private receive(statement: ReceiveStatement, environments: readonly Environment[]): Environment[] {
    const starts = environments.map((environment) => this.actions.receive(statement, environment));
    return statement.branches.flatMap(({ body }, index) =>
      this.block(
        body,
        starts.flatMap((start) => start[index] ?? []),
      ),
    );
  }

  private conditional({ arms, otherwise }: IfStatement, environments: readonly Environment[]): Environment[] {
    for (const environment of environments)
      for (const { condition } of arms) this.expressions.condition(condition, environment);
    return [...arms.map(({ body }) => body), otherwise].flatMap((body) => this.block(body, environments));
  }

  private loop({ id, body }: RecStatement, environments: readonly Environment[]): Environment[] {
    const exits: (readonly Environment[])[] = [];
    const again: Environment[] = [];
    this.rounds.set(id, again);
    for (let round = this.meet(body, environments); round.length > 0; round = this.meet(body, again.splice(0))) {
      exits.push(this.block(body, round));
    }
    this.rounds.delete(id);
    return exits.flat();
  }

  private session({ binder, protocol }: NewStatement, environment: Environment): Environment {
    const vacated = this.expressions.vacate(binder, environment);
    if (!protocol) return vacated.withContents(binder.text, []);
    this.findings.protocols.set(binder.id, protocol);
    return protocol.roles.reduce(
      (rest, { name, start }) =>
        this.expressions.store(keyOf(binder.text, name), [{ kind: 'endpoint', node: start }], binder.id, rest),
      vacated.withContents(binder.text, [{ kind: 'session', protocol }]),
    );
  }

  /** Gives the environment that the call leaves behind. */
  private call(statement: CallStatement, environment: Environment): Environment {
    const { id, values } = statement;
    const callee = calleeOf(this.program, statement);
    const fits = callee?.parameters.length === values.length;
    if (callee && !fits) {
      const message = `${callee.name} takes ${countOf(callee.parameters.length, 'argument')}, but this passes ${values.length || 'none'}.`;
      this.findings.report({
        code: 'wrong-argument',
        at: id,
        message,
        related: { at: callee.id, message: `${callee.name} is declared here.` },
      });
    }
    const rest = values.reduce((before, value, index) => {
      const parameter = fits ? callee.parameters[index] : undefined;
      const destination: Destination | undefined = parameter?.type && {
        code: 'wrong-argument',
        type: parameter.type,
        description: `The parameter ${quoteKey(parameter.binder.text)} of ${callee?.name}`,
      };
      return this.expressions.hand(value, destination, before);
    }, environment);
    return fits ? rest : rest.withoutEndpoints([]);
  }

  private parallel(statement: ParStatement, environments: readonly Environment[]): never[] {
    const { strayCount } = this.expressions;
    const splits = environments.map((environment) => this.split(statement, environment));
    statement.parts.forEach((part, index) =>
      this.finish(
        part.id,
        this.block(
          part,
          splits.map(({ shares }) => shares[index]),
        ),
      ),
    );
    if (this.expressions.strayCount > strayCount) return [];
    for (const endpoint of splits.flatMap(({ unused }) => unused))
      this.unfinished(statement.id, endpoint, 'No part of this `par` uses');
    return [];
  }

  /** Gives each open endpoint to the one part that uses it. */
  private split(statement: ParStatement, environment: Environment): { shares: Environment[]; unused: OpenEndpoint[] } {
    const unused: OpenEndpoint[] = [];
    const shares = Array<Environment>(statement.parts.length).fill(environment.withoutEndpoints([]));
    for (const endpoint of environment.endpoints()) {
      const [owner, other] = this.users(statement, endpoint.key);
      if (owner === undefined) unused.push(endpoint);
      else if (other === undefined) shares[owner] = shares[owner].withEndpoint(endpoint);
    }
    // A finished endpoint may be dropped, but it too has one holder.
    for (const { key, contents } of environment.bindings())
      if (contents.some(({ kind }) => kind === 'finished')) this.users(statement, key);
    return { shares, unused };
  }

  /** The numbers of the parts that use an endpoint. More than one is an error. */
  private users({ parts }: ParStatement, key: string): number[] {
    const uses = parts.map((part) => flowOf(this.definition).useFrom(part, key));
    const [first, second] = uses.filter((use) => use !== undefined);
    if (second) {
      const name = quoteKey(key);
      const message = `${name} is used by two parts of a \`par\`, but an endpoint has one holder at a time. Give it to one of them.`;
      const related = { at: first.id, message: `The other part uses ${name} here.` };
      this.findings.report({ code: 'endpoint-shared', at: second.id, message, related });
    }
    return [...uses.keys()].filter((index) => uses[index]);
  }

  private finish(at: SyntaxId, environments: readonly Environment[]): never[] {
    for (const environment of environments) {
      for (const endpoint of environment.endpoints()) this.unfinished(at, endpoint, 'A path finishes here and drops');
    }
    return [];
  }

  private unfinished(at: SyntaxId, { key, node, since }: OpenEndpoint, what: string): void {
    const message = `${what} ${quoteKey(key)}, which the protocol still expects to ${describeDuty(this.program.nodes, node)}. Do that, or pass it on.`;
    const related = { at: since, message: `On this path, ${quoteKey(key)} gets no further than here.` };
    this.findings.report({ code: 'endpoint-unfinished', at, message, expected: { node }, related }, key);
  }
}
