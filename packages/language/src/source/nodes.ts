import { isAstNode, type AstNode } from 'langium';
import { memoised } from '../memo.js';

/** A node and all that it holds, parents first. Several passes share this list, as Langium's streams are slow. */
export const nodesUnder = memoised((root: AstNode): readonly AstNode[] => {
  const nodes: AstNode[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    nodes.push(node);
    const properties = node as unknown as Record<string, unknown>;
    for (const key of Object.keys(node).reverse()) {
      const value = key.startsWith('$') ? undefined : properties[key];
      if (Array.isArray(value)) for (const item of value.filter(isAstNode).reverse()) pending.push(item);
      else if (isAstNode(value)) pending.push(value);
    }
  }
  return nodes;
});
