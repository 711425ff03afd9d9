import { flowOf, type ControlFlow } from '../flow.js';
import {
  calleeOf,
  keyOf,
  referenceKey,
  type Action,
  type CallStatement,
  type Expression,
  type IfStatement,
  type NewStatement,
  type ParStatement,
  type Program,
  type SessionProtocol,
  type Statement,
  type SyntaxId,
} from '../program.js';
import {
  evaluate,
  evaluateData,
  isEndpoint,
  received,
  RuntimeFault,
  showData,
  type Endpoint,
  type Value,
  type Variables,
} from './values.js';

/** What a thread needs of the run around it. */
export interface Surroundings {
  readonly program: Program;
  print(text: string, at: SyntaxId, player: Endpoint | undefined): void;
  openSession(site: NewStatement, protocol: SessionProtocol): Iterable<Endpoint>;
  start(thread: Thread): void;
}

/** One sequential process. It runs the statements that need no other process. */
export class Thread {
  private lastActedOn: Endpoint | undefined;

  constructor(
    public flow: ControlFlow,
    /** Nothing once it has finished. */
    public statement: Statement | undefined,
    public variables: Variables = new Map(),
    /** Whether it has made a call or gone round a loop since its last action. */
    private hasJumped = false,
  ) {}

  /** Runs up to the next action or the end. A thread that loops without acting stops early, so that others get a turn. */
  advance(surroundings: Surroundings): Action | 'finished' | 'looping' {
    for (let statement = this.statement; statement; statement = this.statement) {
      if (statement.kind === 'send' || statement.kind === 'receive') return statement;
      this.statement = this.execute(statement, surroundings);
      if (statement.kind !== 'call' && statement.kind !== 'continue') continue;
      if (this.hasJumped) return 'looping';
      this.hasJumped = true;
    }
    return 'finished';
  }

  resume(next: Statement | undefined, actedOn: Endpoint): void {
    this.statement = next;
    this.hasJumped = false;
    this.lastActedOn = actedOn;
  }

  endpoints(): Endpoint[] {
    return [...this.variables.values()].filter(isEndpoint);
  }

  /** Evaluates, and lets go of the endpoints among the values. */
  take(expressions: readonly Expression[]): Value[] {
    return expressions.map((expression) => {
      const value = evaluate(expression, this.variables);
      if (isEndpoint(value) && expression.kind === 'reference') this.variables.delete(referenceKey(expression));
      return value;
    });
  }

  private execute(statement: Exclude<Statement, Action>, surroundings: Surroundings): Statement | undefined {
    switch (statement.kind) {
      case 'let':
        this.variables.set(statement.binder.text, this.take([statement.value])[0]);
        break;
      case 'print': {
        const values = statement.values.map((value) => evaluateData(value, this.variables));
        surroundings.print(
          values.map((value) => (typeof value === 'string' ? value : showData(value))).join(' '),
          statement.id,
          this.player(),
        );
        break;
      }
      case 'new':
        if (!statement.protocol) throw new RuntimeFault(statement.id, 'This protocol has errors.');
        for (const endpoint of surroundings.openSession(statement, statement.protocol)) {
          this.variables.set(keyOf(statement.binder.text, endpoint.role.name), endpoint);
        }
        break;
      case 'if':
        return this.choose(statement);
      case 'rec':
        return this.flow.first(statement.body);
      case 'call':
        return this.call(statement, surroundings.program);
      case 'par':
        this.fork(statement).forEach((part) => surroundings.start(part));
        break;
      case 'invalid':
        throw new RuntimeFault(statement.id, 'This statement has errors.');
    }
    return this.flow.next(statement);
  }

  /** The role that it plays. A process that has not acted and holds several only hands them out. */
  private player(): Endpoint | undefined {
    const held = this.lastActedOn ? [this.lastActedOn] : this.endpoints();
    return held.length === 1 ? held[0] : undefined;
  }

  private choose({ arms, otherwise }: IfStatement): Statement | undefined {
    const arm = arms.find(({ condition }) => {
      const value = evaluateData(condition, this.variables);
      if (typeof value !== 'boolean')
        throw new RuntimeFault(condition.id, `A condition must be a bool, but this is ${showData(value)}.`);
      return value;
    });
    return this.flow.first(arm?.body ?? otherwise);
  }

  private call(statement: CallStatement, program: Program): Statement | undefined {
    const callee = calleeOf(program, statement);
    if (callee?.parameters.length !== statement.values.length)
      throw new RuntimeFault(statement.id, 'This call has errors.');
    const values = this.take(statement.values);
    this.variables = new Map(
      callee.parameters.map(({ binder, type }, index) => [binder.text, received(values[index], type)]),
    );
    this.flow = flowOf(callee);
    return this.flow.first(callee.body);
  }

  /** Plain values are copied. An endpoint goes to the part that uses it. */
  private fork({ parts }: ParStatement): Thread[] {
    const data = [...this.variables].filter(([, value]) => !isEndpoint(value));
    const threads = parts.map((part) => new Thread(this.flow, this.flow.first(part), new Map(data), this.hasJumped));
    for (const [key, value] of this.variables) {
      if (isEndpoint(value))
        threads.find((_, index) => this.flow.useFrom(parts[index], key))?.variables.set(key, value);
    }
    for (const thread of threads) if (thread.endpoints().length === 0) thread.lastActedOn = this.lastActedOn;
    return threads;
  }
}
