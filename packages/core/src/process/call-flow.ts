import { depthFirst } from '../model/collections.js';
import { flowOf } from './flow.js';
import { calleeOf, type ProcessDefinition, type Program, type Statement } from './program.js';

/** Control flow across calls. A call never returns, so it is just a jump. */
export class CallFlow {
  private readonly owners = new Map<Statement, ProcessDefinition>();

  constructor(private readonly program: Program) {
    for (const definition of program.processes.values()) {
      for (const statement of flowOf(definition).statements) this.owners.set(statement, definition);
    }
  }

  statements(): Iterable<Statement> {
    return this.owners.keys();
  }

  ownerOf(statement: Statement): ProcessDefinition {
    const owner = this.owners.get(statement);
    if (!owner) throw new Error(`Statement ${statement.id} is not in the program.`);
    return owner;
  }

  successors(statement: Statement): Statement[] {
    const callee = statement.kind === 'call' ? calleeOf(this.program, statement) : undefined;
    const successors = callee
      ? callee.body.statements.slice(0, 1)
      : flowOf(this.ownerOf(statement)).successors(statement);
    return successors.filter((next) => next !== undefined);
  }

  /** The statements that can run from `start` on, each before those that it leads to. */
  reachable(start: Statement | undefined): Statement[] {
    return depthFirst(start ? [start] : [], (statement) => this.successors(statement)).postorder.reverse();
  }

  /** The calls and `continue`s that close a loop through `statements` on which no statement is a guard. */
  unguardedJumps(statements: Iterable<Statement>, isGuard: (statement: Statement) => boolean): Statement[] {
    const { backEdges } = depthFirst(statements, (statement) => (isGuard(statement) ? [] : this.successors(statement)));
    return backEdges.map(([from]) => from);
  }
}
