import {
  CRASH,
  flowOf,
  implementType,
  quoteLabel,
  writeBranches,
  writeLabel,
  writeName,
  writeRest,
  type ProcessDefinition,
  type ProcessProblem,
  type ReceiveStatement,
} from '@crashstop/core';
import {
  analyse,
  ast,
  closestName,
  declarationsOf,
  isIntact,
  listOf,
  locate,
  located,
  rangesTouch,
  type Analysis,
  type Processes,
} from '@crashstop/language';
import { TextEdit, type Range } from 'vscode-languageserver-types';
import { Insertions } from '../skeletons/insertion.js';
import { SkeletonPrinter } from '../skeletons/printer.js';
import { skeletonScope } from '../skeletons/scope.js';
import { changesIn, replacementsOf } from '../text/text-edit.js';
import type { Fix } from './fix.js';
import { markReliable } from './mark-reliable.js';

/** Each fix retypes a process or two, so a selection with many problems gets fixes for the first few. */
const MOST_PROBLEMS = 10;
const MOST_ALTERNATIVES = 5;

/** The quick fixes for the type errors in a range. */
export function processFixes({ processes }: Analysis, range: Range): Fix[] {
  const touched = processes.declarations.filter(
    (declaration) => isIntact(declaration) && rangesTouch(locate(declaration).range, range),
  );
  const problems = touched.flatMap((declaration) => {
    // Where to go on from the end of a process is also offered on its name, which is where the cursor is in an empty one.
    const isOnName = rangesTouch(locate({ node: declaration, property: 'name' }).range, range);
    const end = processes.map.blockEnds.get(declaration.body);
    const here = processes
      .typingOf(declaration)
      ?.problems.filter(({ at }) => (isOnName && at === end) || rangesTouch(processes.map.locate(at).range, range));
    return (here ?? []).map((problem) => ({ declaration, problem }));
  });
  return problems
    .slice(0, MOST_PROBLEMS)
    .flatMap(({ declaration, problem }) =>
      new Fixer(processes, declaration)
        .fixesFor(problem)
        .map((fix) => ({ ...fix, problem: located(processes, problem) })),
    );
}

/** "Implement this role", on a role's declaration and on the head of a `local` block. */
export function roleImplementations({ file, types, processes }: Analysis, range: Range): Fix[] {
  if (file.notation !== 'mpst' || file.syntaxProblems.length > 0) return [];
  const isAt = (node: ast.RoleDeclaration | ast.Local): boolean => {
    const whole = locate(node).range;
    return rangesTouch(ast.isLocal(node) ? { start: whole.start, end: locate(node.body).range.start } : whole, range);
  };
  const targets = declarationsOf(file)
    .filter(ast.isProtocolDeclaration)
    .flatMap((protocol) =>
      [...protocol.roles, ...protocol.locals]
        .filter(isAt)
        .map((node) => ({ protocol, target: ast.isLocal(node) && node.name === undefined ? node.role.ref : node })),
    );
  return [...new Map(targets.map((entry) => [entry.target, entry])).values()]
    .slice(0, MOST_PROBLEMS)
    .flatMap(({ protocol, target }) => {
      const node = target && types.startsOf(protocol).find((start) => start.target === target)?.node;
      if (node === undefined || target?.name === undefined || types.graph[node].kind === 'end') return [];
      const { types: named, ...rest } = skeletonScope(processes);
      if (!named.has(node)) return [];
      // Several roles or blocks can start at one node, and the parameter should have the name that was picked.
      const scope = { ...rest, types: new Map(named).set(node, { protocol: protocol.name, name: target.name, node }) };
      const definitions = implementType(processes.program, scope, node, target.name);
      if (!definitions) return [];
      const edits = new Insertions(file).declarations(new SkeletonPrinter(scope, definitions), definitions);
      return [
        {
          title: `Implement this ${ast.isLocal(target) ? 'block' : 'role'}: ${target.name}`,
          changes: changesIn(file, ...replacementsOf(file, edits)),
        },
      ];
    });
}

class Fixer {
  private readonly definition: ProcessDefinition;

  constructor(
    private readonly processes: Processes,
    private readonly declaration: ast.ProcessDeclaration,
  ) {
    this.definition = processes.map.definitions.get(declaration) as ProcessDefinition;
  }

  fixesFor(problem: ProcessProblem): Fix[] {
    switch (problem.code) {
      case 'missing-crash-branch':
        return [...this.addBranches(problem, [CRASH]), ...this.markReliable(problem)];
      case 'missing-branch':
        return this.addBranches(problem, problem.alternatives ?? []);
      case 'endpoint-unfinished':
        return problem.at === this.definition.body.id ? this.implementRest() : [];
      case 'unknown-variable':
        return this.respell(problem, this.likelyVariables(problem), writeName);
      case 'wrong-peer':
      case 'unknown-role':
        return this.respell(problem, problem.alternatives ?? [], writeName);
      case 'unknown-label':
      case 'unreachable-branch':
        return this.respell(problem, problem.alternatives ?? [], writeLabel);
      default:
        return [];
    }
  }

  private addBranches({ at }: ProcessProblem, labels: readonly string[]): Fix[] {
    const { source, receive } = this.receiveAt(at);
    const scope = skeletonScope(this.processes);
    const written = writeBranches(this.processes.typing, scope, receive, labels);
    if (!written) return [];
    const printer = new SkeletonPrinter(scope, [...written.helpers, ...this.loops()]);
    const insertions = new Insertions(this.processes.file);
    const edits = insertions.branches(
      source,
      written.branches.flatMap((branch) => printer.branch(branch)),
    );
    const title =
      labels.length === 1 && labels[0] === CRASH
        ? `Add a crash branch for ${receive.peer.text}`
        : `Add the missing ${labels.length > 1 ? 'branches' : 'branch'} ${listOf(labels.map(quoteLabel))}`;
    return [this.fix(title, [...edits, ...insertions.declarations(printer, written.helpers)], true)];
  }

  private markReliable({ at }: ProcessProblem): Fix[] {
    const fix = markReliable(this.processes, this.receiveAt(at).receive, (file) => analyse(file).problems);
    return fix ? [fix] : [];
  }

  private implementRest(): Fix[] {
    const scope = skeletonScope(this.processes);
    const written = writeRest(this.processes.typing, scope, this.definition);
    if (!written) return [];
    const { body } = this.declaration;
    const printer = new SkeletonPrinter(scope, written.helpers);
    const insertions = new Insertions(this.processes.file);
    const edits = insertions.beforeClosingBrace(body, body.statements.at(-1), printer.statements(written.statements));
    const title = body.statements.length === 0 ? 'Implement this role' : 'Implement the rest of this role';
    return [this.fix(title, [...edits, ...insertions.declarations(printer, written.helpers)], true)];
  }

  private respell(
    { at, code }: ProcessProblem,
    alternatives: readonly string[],
    write: (name: string) => string,
  ): Fix[] {
    const written = this.processes.map.occurrences.find(({ name }) => name.id === at)?.name.text;
    const { range } = this.processes.map.locate(at);
    const closest = closestName(written ?? '', alternatives);
    // A branch that can never run may well be meant as it is written.
    if (code === 'unreachable-branch' && closest === undefined) return [];
    const likely = closest ?? (alternatives.length === 1 ? alternatives[0] : undefined);
    const ranked = alternatives
      .toSorted((a, b) => Number(b === likely) - Number(a === likely))
      .slice(0, MOST_ALTERNATIVES);
    return ranked.map((name) =>
      this.fix(`Change to ${quoteLabel(name)}`, [this.renaming(range, written, write(name))], name === likely),
    );
  }

  /** An empty label is located at its parenthesis, and needs one where a label had none. */
  private renaming(range: Range, written: string | undefined, spelling: string): TextEdit {
    if (written === undefined) return TextEdit.insert(range.start, spelling);
    const { textDocument } = this.processes.file;
    const hasParentheses =
      spelling !== '' || /^\s*\(/.test(textDocument.getText().slice(textDocument.offsetAt(range.end)));
    return TextEdit.replace(range, hasParentheses ? spelling : '()');
  }

  private likelyVariables({ at }: ProcessProblem): string[] {
    const own = this.processes.map.occurrences.filter(({ process }) => process === this.declaration);
    const written = own.find(({ name }) => name.id === at)?.name.text ?? '';
    const binders = own.filter(({ kind }) => kind === 'binder').map(({ name }) => name.text);
    const likely = binders.includes(written) ? undefined : closestName(written, binders);
    return likely === undefined ? [] : [likely];
  }

  private receiveAt(at: number): { source: ast.Receive; receive: ReceiveStatement } {
    const source = this.processes.map.nodeOf(at) as ast.Receive;
    return { source, receive: this.processes.map.statements.get(source) as ReceiveStatement };
  }

  private loops(): { id: number; name: string }[] {
    return flowOf(this.definition).statements.filter((statement) => statement.kind === 'rec');
  }

  private fix(title: string, edits: TextEdit[], preferred: boolean): Fix {
    const { file } = this.processes;
    return { title, preferred, changes: changesIn(file, ...replacementsOf(file, edits)) };
  }
}
