import { AstUtils, type AstNode } from 'langium';

/** The nodes of one kind that contain a node, the innermost first. */
export function around<T extends AstNode>(node: AstNode, isWanted: (node: unknown) => node is T): T[] {
  const inner = AstUtils.getContainerOfType(node.$container, isWanted);
  return inner ? [inner, ...around(inner, isWanted)] : [];
}
