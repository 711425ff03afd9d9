import { CRASH, entryOf, reachableNodes, type NodeId, type ReceiveStatement } from '@crashstop/core';
import {
  ast,
  fileOf,
  isError,
  loadSnapshot,
  protocolAround,
  snapshotOf,
  visibleTopLevels,
  type Problem,
  type Processes,
  type SourceFile,
} from '@crashstop/language';
import { AstUtils, GrammarUtils, type AstNode } from 'langium';
import { textAfter, type Changes, type Replacement } from '../text/text-edit.js';
import { insertion, spanOfNode, type Fix } from './fix.js';

/**
 * Marks the peer of a receive reliable. A process handles every branch of its type, so the crash branches that the
 * receive lacks have to leave the protocol too. Nothing unless `problemsOf` shows that the file is the better for it.
 */
export function markReliable(
  processes: Processes,
  source: ast.Receive,
  problemsOf: (file: SourceFile) => readonly Problem[],
): Fix[] {
  const receive = processes.map.statements.get(source) as ReceiveStatement;
  const declaration = AstUtils.getContainerOfType(source, ast.isProcessDeclaration) as ast.ProcessDeclaration;
  const nodes = processes.typingOf(declaration)?.nodes.get(receive.peer.id) ?? [];
  const roles = new Set<ast.RoleDeclaration>();
  const branches = new Set<AstNode | undefined>();
  for (const node of nodes) {
    for (const message of processes.sourcesOf({ node, label: CRASH })) {
      if (branches.size === branches.add(message.$container).size) continue;
      const role = protocolWith(processes, node, message)?.roles.find(({ name }) => name === receive.peer.text);
      if (role && !role.reliable) roles.add(role);
    }
  }
  const changes = new Map<SourceFile, Replacement[]>();
  const add = (node: AstNode, edit: Replacement): void => void entryOf(changes, fileOf(node), () => []).push(edit);
  for (const role of roles) add(role, insertion(spanOfNode(role).start, 'reliable '));
  for (const branch of branches) {
    const edit = ast.isBlock(branch) && removal(branch);
    if (!edit) return [];
    add(branch, edit);
  }
  for (const edits of changes.values()) edits.sort((a, b) => a.start - b.start);
  const errorsIn = (file: SourceFile): number => problemsOf(file).filter(isError).length;
  if (errorsIn(changed(processes.file, changes)) >= errorsIn(processes.file)) return [];
  const action = roles.size > 0 ? `Mark ${receive.peer.text} reliable, and remove` : 'Remove';
  return [{ title: `${action} this crash branch from the protocol`, changes }];
}

/** The statement may be in an `aux` protocol, whose roles are only placeholders. */
function protocolWith({ file, types }: Processes, node: NodeId, message: AstNode): ast.ProtocolDeclaration | undefined {
  return [protocolAround(message), ...visibleTopLevels(file)].filter(ast.isProtocolDeclaration).find((protocol) =>
    reachableNodes(
      types.graph,
      types.startsOf(protocol).map(({ node }) => node),
    ).some((other) => types.graph[other] === types.graph[node]),
  );
}

/** Takes a branch that starts with a crash out of its choice, along with one `or`. */
function removal(branch: ast.Block): Replacement | undefined {
  const choice = branch.$container;
  if (!ast.isChoice(choice) || choice.branches.length < 2) return undefined;
  const [first] = branch.statements;
  if (!ast.isMessage(first) || first.label !== CRASH) return undefined;
  const index = choice.branches.indexOf(branch);
  const { start, end } = spanOfNode(branch);
  if (index === 0) return { start, end: spanOfNode(choice.branches[1]).start, text: '' };
  const keyword = GrammarUtils.findNodeForKeyword(choice.$cstNode, 'or', index - 1);
  const before = fileOf(choice).textDocument.getText().slice(0, keyword?.offset);
  // Back over spaces only: past a line end there may be a line comment, which would swallow what follows the choice.
  return { start: before.length - (/[ \t]*$/.exec(before.slice(-200))?.[0].length ?? 0), end, text: '' };
}

function changed(file: SourceFile, changes: Changes): SourceFile {
  const texts = new Map([...changes].map(([each, edits]) => [each.textDocument.uri, textAfter(each, edits)]));
  return loadSnapshot(snapshotOf(file).map((source) => ({ ...source, text: texts.get(source.uri) ?? source.text })));
}
