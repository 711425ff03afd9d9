import { entryOf } from '@crashstop/core';
import { AstUtils, EMPTY_SCOPE, stream, type AstNode, type AstNodeDescription, type Scope, type Stream } from 'langium';
import * as ast from '../generated/ast.js';
import { memoised } from '../memo.js';
import { declarationsOf, fileOf, type SourceFile } from '../source/source-file.js';
import {
  isGlobal,
  namedBlocksOf,
  protocolAround,
  topLevelsOf,
  visibleModules,
  visibleTopLevels,
} from './declarations.js';

type Named = AstNode & { readonly name?: string; readonly alias?: string };

/** Constant-time lookup; of two declarations with one name, the first wins. */
class NameTable implements Scope {
  private readonly byName = new Map<string, AstNodeDescription>();

  /** A name may be written with any of `qualifiers` and a dot before it. */
  constructor(
    nodes: readonly Named[],
    private readonly qualifiers: readonly string[] = [],
  ) {
    for (const node of nodes) {
      this.add(node.alias, node);
      this.add(node.name, node);
    }
  }

  add(name: string | undefined, node: AstNode): void {
    if (name === undefined || this.byName.has(name)) return;
    this.byName.set(name, { node, name, type: node.$type, documentUri: fileOf(node).uri, path: '' });
  }

  getElement(name: string): AstNodeDescription | undefined {
    const qualifier = this.qualifiers.find((candidate) => name.startsWith(`${candidate}.`));
    return (
      this.byName.get(name) ?? (qualifier === undefined ? undefined : this.byName.get(name.slice(qualifier.length + 1)))
    );
  }

  getElements(name: string): Stream<AstNodeDescription> {
    return stream([this.getElement(name)]).nonNullable();
  }

  getAllElements(): Stream<AstNodeDescription> {
    return stream(this.byName.values());
  }
}

const topLevelScopes = memoised((file: SourceFile) => {
  const modules = declarationsOf(file)
    .filter(ast.isModuleLine)
    .flatMap(({ path = '' }) => [path, path.slice(path.lastIndexOf('.') + 1)]);
  const scopeOf = (test: (node: unknown) => boolean, inner: readonly Named[] = []): Scope => {
    const table = new NameTable([...inner, ...visibleTopLevels(file).filter(test)], modules);
    for (const [module, other] of visibleModules(file))
      for (const node of topLevelsOf(other).filter(test)) table.add(`${module}.${node.name}`, node);
    return table;
  };
  return {
    typesIn: memoised(({ parameters }: ast.ProtocolDeclaration) => scopeOf(ast.isTypeDeclaration, parameters)),
    types: scopeOf(ast.isTypeDeclaration),
    protocols: scopeOf(ast.isProtocolDeclaration),
    processes: scopeOf(ast.isProcessDeclaration),
  };
});

const roleScope = memoised((protocol: ast.ProtocolDeclaration) => new NameTable(protocol.roles));

const endpointScope = memoised(
  (protocol: ast.ProtocolDeclaration) => new NameTable([...protocol.roles, ...namedBlocksOf(protocol)]),
);

const blockScopes = memoised((protocol: ast.ProtocolDeclaration) => {
  const byRole = new Map<string | undefined, ast.Local[]>();
  for (const block of namedBlocksOf(protocol)) {
    const blocks = entryOf(byRole, block.role?.$refText, () => []);
    blocks.push(block);
  }
  return new Map([...byRole].map(([role, blocks]) => [role, new NameTable(blocks)]));
});

/** What the reference in `property` of `node` may name. A file sees its own names and those of its imports, and nothing else. */
export function scopeAt(node: AstNode, property: string): Scope {
  switch (property) {
    case 'declaration':
    case 'type': {
      const [scopes, protocol] = [topLevelScopes(fileOf(node)), protocolAround(node)];
      return protocol?.parameters.length ? scopes.typesIn(protocol) : scopes.types;
    }
    case 'protocol':
      return topLevelScopes(fileOf(node)).protocols;
    case 'process':
      return topLevelScopes(fileOf(node)).processes;
    case 'loop':
      return new NameTable(enclosingLoops(node));
    case 'target':
      return ast.isEndpointType(node) ? endpointTargets(node) : doTargets(node);
    default: {
      const protocol = protocolAround(node);
      return protocol ? roleScope(protocol) : EMPTY_SCOPE;
    }
  }
}

function endpointTargets(type: ast.EndpointType): Scope {
  const protocol = type.protocol?.ref;
  return protocol ? endpointScope(protocol) : EMPTY_SCOPE;
}

function doTargets(node: AstNode): Scope {
  const protocol = protocolAround(node);
  if (!protocol || isGlobal(protocol)) return topLevelScopes(fileOf(node)).protocols;
  return blockScopes(protocol).get(AstUtils.getContainerOfType(node, ast.isLocal)?.role?.$refText) ?? EMPTY_SCOPE;
}

function enclosingLoops(node: AstNode): ast.Loop[] {
  const loops: ast.Loop[] = [];
  for (let outer: AstNode | undefined = node; outer; outer = outer.$container) if (ast.isLoop(outer)) loops.push(outer);
  return loops;
}
