import type { AstNode } from 'langium';
import type { Bindings } from '../problems/bindings.js';

/** A place in the source that a type node stands for. A projected node may stand for several. */
export interface Site {
  /** A lone `Message`, a `Choice`, or mpstk's `Prefix`. */
  readonly statement: AstNode;
  /**
   * For each label, its `Message`, the `Handler` that gave a crash branch, or mpstk's `Option`. For each peer of a
   * `choose` node, the first message to it.
   */
  readonly messages: ReadonlyMap<string, AstNode>;
  /** Which copy of the statement it is. */
  readonly bindings: Bindings;
}
