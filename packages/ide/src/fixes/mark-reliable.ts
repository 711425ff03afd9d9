import { CRASH, reachableNodes, type NodeId, type ReceiveStatement } from '@crashstop/core';
import {
  ast,
  fileOf,
  isError,
  loadSnapshot,
  locate,
  protocolAround,
  snapshotOf,
  visibleTopLevels,
  type Problem,
  type Processes,
  type SourceFile,
} from '@crashstop/language';
import { GrammarUtils, TextDocument, type AstNode } from 'langium';
import { TextEdit } from 'vscode-languageserver-types';

export type Changes = Record<string, TextEdit[]>;

/**
 * Marks the peer of a receive reliable. A process handles every branch of its type, so the crash branches that the
 * receive lacks have to leave the protocol too. Nothing unless `problemsOf` shows that the file is the better for it.
 */
export function markReliable(
  processes: Processes,
  receive: ReceiveStatement,
  problemsOf: (file: SourceFile) => readonly Problem[],
): { title: string; changes: Changes } | undefined {
  const nodes = processes.typing.of(processes.typing.calls.ownerOf(receive)).nodes.get(receive.peer.id) ?? [];
  const roles = new Set<ast.RoleDeclaration>();
  const branches = new Set<AstNode | undefined>();
  for (const node of nodes) {
    for (const message of processes.sourcesOf({ node, label: CRASH })) {
      branches.add(message.$container);
      const role = protocolWith(processes, node, message)?.roles.find(({ name }) => name === receive.peer.text);
      if (role && !role.reliable) roles.add(role);
    }
  }
  const changes: Changes = {};
  const add = (node: AstNode, edit: TextEdit): void => void (changes[fileOf(node).textDocument.uri] ??= []).push(edit);
  for (const role of roles) add(role, TextEdit.insert(locate(role).range.start, 'reliable '));
  for (const branch of branches) {
    const edit = ast.isBlock(branch) && removal(branch);
    if (!edit) return undefined;
    add(branch, edit);
  }
  const errorsIn = (file: SourceFile): number => problemsOf(file).filter(isError).length;
  if (errorsIn(changed(processes.file, changes)) >= errorsIn(processes.file)) return undefined;
  const action = roles.size > 0 ? `Mark ${receive.peer.text} reliable, and remove` : 'Remove';
  return { title: `${action} this crash branch from the protocol`, changes };
}

/** The statement may be in an `aux` protocol, whose roles are only placeholders. */
function protocolWith({ file, types }: Processes, node: NodeId, message: AstNode): ast.ProtocolDeclaration | undefined {
  return [protocolAround(message), ...visibleTopLevels(file)]
    .filter(ast.isProtocolDeclaration)
    .find((protocol) =>
      reachableNodes(types.graph, [...types.startsOf(protocol).values()]).some(
        (other) => types.graph[other] === types.graph[node],
      ),
    );
}

/** Takes a branch that starts with a crash out of its choice, along with one `or`. */
function removal(branch: ast.Block): TextEdit | undefined {
  const choice = branch.$container;
  if (!ast.isChoice(choice) || choice.branches.length < 2) return undefined;
  const [first] = branch.statements;
  if (!ast.isMessage(first) || first.label !== CRASH) return undefined;
  const index = choice.branches.indexOf(branch);
  const { start, end } = locate(branch).range;
  if (index === 0) return TextEdit.del({ start, end: locate(choice.branches[1]).range.start });
  const keyword = GrammarUtils.findNodeForKeyword(choice.$cstNode, 'or', index - 1);
  const { textDocument } = fileOf(choice);
  const before = textDocument.getText().slice(0, keyword?.offset);
  // Back over spaces only: past a line end there may be a line comment, which would swallow what follows the choice.
  return TextEdit.del({
    start: textDocument.positionAt(before.length - (/[ \t]*$/.exec(before.slice(-200))?.[0].length ?? 0)),
    end,
  });
}

function changed(file: SourceFile, changes: Changes): SourceFile {
  return loadSnapshot(
    snapshotOf(file).map((source) => ({
      ...source,
      text: TextDocument.applyEdits(TextDocument.create(source.uri, '', 0, source.text), changes[source.uri] ?? []),
    })),
  );
}
