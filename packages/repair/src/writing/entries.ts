import type { Replacement } from '@crashstop/ide';
import { ast, fileOf, type ProtocolModel } from '@crashstop/language';
import { AstUtils, type AstNode } from 'langium';
import { nameIn } from './dialect.js';
import { spanOfNode } from './draft.js';

/**
 * A receive that also opens a branch of another choice would pass its crash branch on to that choice, which may get one
 * from elsewhere too. So each jump to it becomes a choice of its own, to take the branch in its place.
 */
export function wrappedEntries(model: ProtocolModel): Replacement[] {
  const sites = model.protocol.nodes.flatMap((_, node) => model.sitesOf(node));
  const homes = new Map<AstNode, Set<AstNode>>();
  for (const { statement, messages } of sites)
    for (const message of messages.values())
      homes.set(message, (homes.get(message) ?? new Set<AstNode>()).add(statement));
  const shared = new Set([...homes.values()].flatMap((statements) => (statements.size > 1 ? [...statements] : [])));
  if (shared.size === 0) return [];
  const isEntry = (node: ast.Statement): boolean =>
    node.$container.statements[0] !== node ||
    ast.isLocal(node.$container.$container) ||
    node.$container === model.declaration;
  const jumps = AstUtils.streamAst(fileOf(model.declaration).parseResult.value)
    .filter(ast.isStatement)
    .filter((node) => !ast.isMessage(node) && !ast.isChoice(node));
  return jumps.toArray().flatMap((jump) => {
    const head =
      (ast.isBlock(jump.$container) || ast.isProtocolDeclaration(jump.$container)) && isEntry(jump)
        ? headOf(jump)
        : undefined;
    if (!head || !shared.has(head.statement)) return [];
    const { start, end } = spanOfNode(jump);
    return [
      { start, end: start, text: `choice at ${nameIn(fileOf(jump), head.sender)} { ` },
      { start: end, end, text: ' }' },
    ];
  });
}

/** The message or choice that a statement comes to first, and its sender by the name that it has at that statement. */
function headOf(start: ast.Statement): { statement: AstNode; sender: string } | undefined {
  let rename = (role: string): string => role;
  const visited = new Set<AstNode | undefined>([start]);
  for (const statement of visited) {
    if (ast.isMessage(statement) || ast.isChoice(statement)) {
      const sender = ast.isChoice(statement) ? statement.at : statement.from;
      return sender && { statement, sender: rename(sender.role.$refText) };
    }
    const target = ast.isDo(statement)
      ? statement.target.ref
      : ast.isContinue(statement)
        ? statement.loop.ref
        : statement;
    if (ast.isDo(statement) && ast.isProtocolDeclaration(target)) {
      const outer = rename;
      rename = (role) => outer(statement.roles[target.roles.findIndex(({ name }) => name === role)].role.$refText);
    }
    visited.add(
      ast.isProtocolDeclaration(target)
        ? target.statements[0]
        : ast.isLocal(target) || ast.isRec(target)
          ? target.body.statements[0]
          : undefined,
    );
  }
  return undefined;
}
