import { CRASH, reachableNodes, writeLabel, type NodeId, type Payload } from '@crashstop/core';
import {
  ast,
  fileOf,
  memoised,
  protocolAround,
  type ProtocolModel,
  type Site,
  type SourceFile,
} from '@crashstop/language';
import { AstUtils, GrammarUtils, type AstNode, type CstNode } from 'langium';
import type { Way } from '../search/changes.js';
import { farewellOf } from '../search/farewells.js';
import type { Recovery } from '../search/recovery.js';
import { typeIn } from './dialect.js';
import type { Families } from './for-all-members.js';
import { FreshWords } from './fresh-words.js';

/** The way from a recovery back to the text that it is to be written into. */
export class Source {
  readonly file: SourceFile;
  readonly words: FreshWords;
  /** A message of the user's for each sender, label and payloads. */
  private readonly messages = new Map<string, AstNode>();

  constructor(
    readonly model: ProtocolModel,
    readonly recovery: Recovery,
  ) {
    this.file = fileOf(model.declaration);
    this.words = new FreshWords(this.file);
    const { nodes, roles } = model.protocol;
    for (const { name, start } of roles) {
      for (const id of reachableNodes(nodes, [start])) {
        const node = nodes[id];
        if (node.kind !== 'send' && node.kind !== 'receive') continue;
        for (const branch of node.branches) {
          const key = keyOf(node.kind === 'send' ? name : node.peer, branch);
          const message = model.sitesOf(id).flatMap(({ messages }) => messages.get(branch.label) ?? [])[0];
          if (!this.messages.has(key)) this.messages.set(key, message);
        }
      }
    }
  }

  get families(): Families {
    const { declaration, families } = this.model;
    const sizes = (ast.isProtocolDeclaration(declaration) ? declaration.roles : []).flatMap(({ name, size }) =>
      size ? [[name, { value: families.get(name)?.length ?? 0, text: textOf(size) }] as const] : [],
    );
    return { sizes: new Map(sizes), index: this.words.index() };
  }

  /** The statement behind a place of the changes. */
  siteAt(place: NodeId): Site {
    return this.model.global ? (this.model.global.sites[place] as Site) : this.model.sitesOf(place)[0];
  }

  /** Every copy of every statement. */
  sites(): [place: NodeId, site: Site][] {
    const { global, protocol } = this.model;
    return (global?.points ?? protocol.nodes).flatMap((_, place) => {
      const site = this.siteAt(place) as Site | undefined;
      return site ? [[place, site] as [NodeId, Site]] : [];
    });
  }

  /** A label as it is to be written. */
  labelOf(label: string): string {
    return this.words.label(this.recovery.sharpest(label));
  }

  /** A message's label and payloads, in the user's own words if those mean the same anywhere in the file. */
  signatureOf(from: string, way: Pick<Way, 'label' | 'payloads'>): string {
    if (way.label === CRASH) return this.words.crash;
    if (farewellOf(way.label)) return this.labelOf(way.label) + this.words.noPayload;
    const message = this.messages.get(keyOf(from, way));
    if (message && fileOf(message) === this.file && !protocolAround(message)?.parameters.length)
      return signatureIn(message);
    const nameOf = (payload: Payload): string =>
      payload.kind === 'endpoint' ? (this.model.nameOf(payload.node) ?? '') : typeIn(this.file, payload.name);
    return `${writeLabel(way.label)}(${way.payloads.map(nameOf).join(', ')})`;
  }
}

export function textOf(node: AstNode): string {
  return (node.$cstNode as CstNode).text;
}

export function signatureIn(message: AstNode): string {
  const { text, offset } = message.$cstNode as CstNode;
  const keywords = ast.isOption(message) ? ['.'] : ['from', 'to'];
  const end = keywords.flatMap((keyword) => GrammarUtils.findNodeForKeyword(message.$cstNode, keyword) ?? []).at(0);
  return text.slice(0, end && end.offset - offset).trimEnd();
}

export function siblingsOf(statement: ast.Statement): ast.Statement[] {
  return statement.$container.statements as ast.Statement[];
}

export function isLast(statement: ast.Statement): boolean {
  return siblingsOf(statement).at(-1) === statement;
}

/** The calls in a file, by what they call. */
export const callsIn = memoised((file: SourceFile): ReadonlyMap<unknown, readonly ast.Do[]> => {
  const calls = AstUtils.streamAst(file.parseResult.value).filter(ast.isDo).toArray();
  return groupedBy(calls, ({ target }) => target.ref);
});

/** The first statement around this one, or call of the body around it, after which there may be more to do. */
export function followedAround(statement: ast.Statement): ast.Statement | undefined {
  const pending = new Set<AstNode>([statement.$container]);
  for (const node of pending) {
    if (ast.isFor(node) || (ast.isStatement(node) && !isLast(node))) return node;
    if (!ast.isLocal(node) && !ast.isProtocolDeclaration(node)) pending.add(node.$container as AstNode);
    else for (const call of callsIn(fileOf(statement)).get(node) ?? []) pending.add(call);
  }
  return undefined;
}

export function groupedBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return groups;
}

function keyOf(from: string, { label, payloads }: Pick<Way, 'label' | 'payloads'>): string {
  return JSON.stringify([from, label, payloads]);
}
