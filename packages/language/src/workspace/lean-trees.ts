// Langium's trees take 7 KB for each message, and its builder is quadratic in the length of a block. These take half, in linear time.
import {
  createLangiumParser,
  CstNodeBuilder,
  CstUtils,
  DefaultLinker,
  LeafCstNodeImpl,
  type AstNode,
  type CompositeCstNode,
  type CstNode,
  type GrammarAST,
  type LangiumCoreServices,
  type LangiumParser,
  type LeafCstNode,
  type Mutable,
  type Reference,
} from 'langium';
import type { Range } from 'vscode-languageserver-types';
import { scopeAt } from '../names/scope-provider.js';
import type { Token } from '../syntax/tokens.js';

/** Works out its range when asked. */
class LeanLeaf extends LeafCstNodeImpl {
  constructor(private readonly token: Token) {
    super(token.startOffset, token.image.length, undefined as never, token.tokenType);
  }

  override get range(): Range {
    return CstUtils.tokenToRange(this.token);
  }
}

class LeanCstBuilder extends CstNodeBuilder {
  override buildLeafNode(token: Token, feature?: GrammarAST.AbstractElement): LeafCstNode {
    if (!feature) return super.buildLeafNode(token);
    const leaf = new LeanLeaf(token);
    leaf.grammarSource = feature;
    leaf.root = this.current.root;
    this.current.content.push(leaf);
    return leaf;
  }

  /** Langium looks for the place of the comments before each statement, even if there are none. */
  override addHiddenNodes(tokens: Token[]): void {
    if (tokens.length > 0) super.addHiddenNodes(tokens);
  }

  /** A finished node needs no room to grow. */
  override construct(item: Parameters<CstNodeBuilder['construct']>[0]): void {
    const finished = this.current as Mutable<CompositeCstNode>;
    super.construct(item);
    if (finished.container) finished.content = Array.from(finished.content);
  }
}

export function createLeanParser(services: LangiumCoreServices): LangiumParser {
  // The field is private, and Langium has no service for it.
  return Object.assign(createLangiumParser(services), { nodeBuilder: new LeanCstBuilder() } as object);
}

class LeanReference implements Reference {
  #target: AstNode | undefined | null = null;
  readonly #holder: AstNode;
  readonly #property: string;

  constructor(
    holder: AstNode,
    property: string,
    readonly $refNode: CstNode | undefined,
    readonly $refText: string,
  ) {
    this.#holder = holder;
    this.#property = property;
  }

  get ref(): AstNode | undefined {
    if (this.#target === null) this.#target = scopeAt(this.#holder, this.#property).getElement(this.$refText)?.node;
    return this.#target;
  }
}

export class LeanLinker extends DefaultLinker {
  override buildReference(node: AstNode, property: string, refNode: CstNode | undefined, refText: string): Reference {
    return new LeanReference(node, property, refNode, refText);
  }
}
