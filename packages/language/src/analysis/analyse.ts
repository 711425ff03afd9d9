import * as ast from '../generated/ast.js';
import { MpstTypes } from '../lowering/mpst-types.js';
import { lowerContext, lowerGlobalType } from '../lowering/mpstk-types.js';
import { memoised } from '../memo.js';
import { fileNameProblems } from '../names/name-problems.js';
import { errorAt, isError, locate, relatedAt, type Problem } from '../problems/problem.js';
import { processProblems } from '../processes/problems.js';
import { Processes } from '../processes/processes.js';
import { isIntact } from '../source/intact.js';
import { nodesUnder } from '../source/nodes.js';
import { declarationsOf, fileOf, type SourceFile } from '../source/source-file.js';
import { fileWarnings } from './file-warnings.js';
import { protocolModel, type ProtocolModel } from './protocol-model.js';

/** A `new`, or a call that leads to one in another file. It is well typed only if the checker finds its protocol safe. */
export interface SessionSite {
  readonly statement: ast.New | ast.Call;
  readonly model: ProtocolModel;
}

/** All that can be known of one version of a file without the model checker. */
export interface Analysis {
  readonly file: SourceFile;
  readonly types: MpstTypes;
  readonly processes: Processes;
  /** The file's own protocols that can be checked, in order. None while it has a syntax error. */
  readonly protocols: readonly ProtocolModel[];
  readonly sessions: readonly SessionSite[];
  readonly problems: readonly Problem[];
}

export const analyse = memoised((file: SourceFile): Analysis => {
  const root = file.parseResult.value;
  const types = new MpstTypes(file);
  const processes = new Processes(file, types);
  const found = ast.isMpstkFile(root) ? analyseMpstk(root, types) : analyseMpst(processes);
  return {
    file,
    types,
    processes,
    ...found,
    problems: [...file.syntaxProblems, ...fileWarnings(file), ...found.problems, ...processProblems(processes)],
  };
});

type Findings = Pick<Analysis, 'protocols' | 'sessions' | 'problems'>;

function analyseMpst(processes: Processes): Findings {
  const { file, types } = processes;
  const modelOf = memoised((declaration: ast.ProtocolDeclaration): ProtocolModel[] => {
    // A stray brace can cut a protocol short, and a verdict on half a protocol would mislead.
    const protocol = file.syntaxProblems.length === 0 ? types.protocolOf(declaration) : undefined;
    return protocol ? [protocolModel(declaration, protocol, types)] : [];
  });
  const declarations = declarationsOf(file).filter(ast.isProtocolDeclaration);
  // A block that one protocol's message names may show an error in another, so all are lowered before any is judged.
  for (const declaration of declarations) types.loweringOf(declaration);
  const uses = protocolUses(file);
  const starts = [
    ...uses.flatMap(({ node, protocol }) => (ast.isNew(node) ? { statement: node, protocol } : [])),
    ...processes
      .importedCalls()
      .flatMap(({ call, callee }) =>
        processes.protocolsStartedBy(callee).map((protocol) => ({ statement: call, protocol })),
      ),
  ];
  // A file that does not parse is reported once, on its import.
  const isImportedButBroken = (protocol: ast.ProtocolDeclaration): boolean =>
    fileOf(protocol) !== file && fileOf(protocol).syntaxProblems.length === 0 && !types.isSound(protocol);
  return {
    protocols: declarations.flatMap(modelOf),
    sessions: starts.flatMap(({ statement, protocol }) => modelOf(protocol).map((model) => ({ statement, model }))),
    problems: [
      ...fileNameProblems(file),
      ...types.constants.problems(),
      ...declarations.flatMap((declaration) =>
        types.problemsOf(declaration).map((problem) => shownIn(declaration, problem)),
      ),
      ...uses
        .filter(({ protocol }) => isImportedButBroken(protocol))
        .map((use) => brokenImport(use, types.problemsOf(use.protocol))),
    ],
  };
}

function analyseMpstk(root: ast.MpstkFile, types: MpstTypes): Findings {
  const { notation, syntaxProblems, tokens } = fileOf(root);
  const nothing = { protocols: [], sessions: [], problems: [] };
  if (syntaxProblems.length > 0 || tokens.length === 0) return nothing;
  if ((root.global !== undefined) !== (notation === 'mpstk-global')) {
    const message = root.global
      ? 'Expected an entry such as `s[p]: q⊕label`. A global type belongs in a .global file.'
      : 'Expected a global type such as `p→q:label`. Entries belong in a .ctx file.';
    return {
      ...nothing,
      problems: [errorAt('syntax', root.global?.links[0] ?? { node: root.entries[0], property: 'session' }, message)],
    };
  }
  const { roles, problems } = root.global ? lowerGlobalType(root.global, types) : lowerContext(root.entries, types);
  return {
    ...nothing,
    problems,
    protocols: roles ? [protocolModel(root, { nodes: types.graph, roles, maxCrashes: null }, types)] : [],
  };
}

interface ProtocolUse {
  readonly node: ast.New | ast.EndpointType | ast.Do;
  readonly protocol: ast.ProtocolDeclaration;
}

function protocolUses(file: SourceFile): ProtocolUse[] {
  const uses: ProtocolUse[] = [];
  for (const declaration of declarationsOf(file).filter(isIntact)) {
    for (const node of nodesUnder(declaration)) {
      if (node.$type !== 'New' && node.$type !== 'EndpointType' && node.$type !== 'Do') continue;
      const use = node as ProtocolUse['node'];
      const protocol = ast.isDo(use) ? use.target.ref : use.protocol.ref;
      if (ast.isProtocolDeclaration(protocol)) uses.push({ node: use, protocol });
    }
  }
  return uses;
}

function brokenImport({ node, protocol }: ProtocolUse, problems: readonly Problem[]): Problem {
  // Its own file may have no reason to project an `aux` protocol, and then does not show this.
  const unprojectable = protocol.aux ? problems.find(({ code }) => code === 'not-projectable') : undefined;
  // Nor need it show one that comes of this file's constants or indices.
  const first = problems.find(isError);
  const message = unprojectable
    ? `The roles of ${protocol.name} cannot serve as types. ${unprojectable.message}`
    : `${protocol.name} cannot be used until the errors in its own file are mended.`;
  return errorAt('broken-import', { node, property: ast.isDo(node) ? 'target' : 'protocol' }, message, [
    relatedAt({ node: protocol, property: 'name' }, `${protocol.name} is declared here.`),
    ...(unprojectable?.related ?? (first ? [{ location: first.location, message: first.message }] : [])),
  ]);
}

/** A protocol can run statements of an imported one. What is wrong there is shown on its own name, with a link. */
export function shownIn<T extends Problem>(declaration: ProtocolModel['declaration'], problem: T): T {
  if (problem.location.uri === fileOf(declaration).textDocument.uri) return problem;
  const location = locate({ node: declaration, property: 'name' });
  return {
    ...problem,
    location,
    node: undefined,
    related: [{ location: problem.location, message: 'It is here, in an imported file.' }, ...(problem.related ?? [])],
  };
}
