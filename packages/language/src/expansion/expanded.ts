import type { Payload } from '@crashstop/core';
import type * as ast from '../generated/ast.js';
import type { Bindings } from '../problems/bindings.js';

/** A copy of a piece of source, with no index, `for`, `if` or generic parameter left in it. */
interface Copy<Origin> {
  readonly origin: Origin;
  readonly bindings: Bindings;
}

export interface ExpandedBlock extends Copy<ast.Block> {
  readonly statements: readonly Expanded[];
}

export interface ExpandedMessage extends Copy<ast.Message> {
  readonly kind: 'message';
  readonly from: string;
  readonly to: readonly string[];
  readonly label: string;
  readonly payloads: readonly Payload[];
}

export interface ExpandedHandler extends Copy<ast.Handler> {
  readonly roles: readonly string[];
  readonly statements: readonly Expanded[];
}

export interface ExpandedCall extends Copy<ast.Do> {
  readonly kind: 'call';
  readonly callee: Instance;
}

export interface ExpandedTry extends Copy<ast.Try> {
  readonly kind: 'try';
  readonly statements: readonly Expanded[];
  readonly handlers: readonly ExpandedHandler[];
}

export type Expanded =
  | ExpandedMessage
  | ExpandedCall
  | ExpandedTry
  /** `at` is absent if that name has an error. */
  | (Copy<ast.Choice> & { readonly kind: 'choice'; readonly at?: string; readonly branches: readonly ExpandedBlock[] })
  | (Copy<ast.Rec> & { readonly kind: 'rec'; readonly statements: readonly Expanded[] })
  | (Copy<ast.Continue> & { readonly kind: 'continue'; readonly loop: ast.Loop })
  /** All the rounds of a `for`, or the arm that an `if` took. It is never empty. */
  | (Copy<ast.For | ast.Conditional> & { readonly kind: 'group'; readonly statements: readonly Expanded[] })
  | (Copy<ast.End> & { readonly kind: 'end' })
  /** Stands for a statement that has an error. */
  | (Copy<ast.Statement> & { readonly kind: 'invalid' });

export type Body = ast.Local | ast.ProtocolDeclaration;

/** A `local` block or a global protocol, for one set of indices, roles and generic arguments. */
export interface Instance extends Copy<Body> {
  /** Its own indices' values, and then, in a family, the member's number. */
  readonly values: readonly number[];
  /** For a `local` block, the role whose type it is. */
  readonly owner?: string;
  readonly statements: readonly Expanded[];
}
