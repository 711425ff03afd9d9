import type { NodeId, SkeletonScope, TypeName, TypeNode } from '@crashstop/core';
import { ast, fileOf, scopeAt, type Processes } from '@crashstop/language';
import { AstUtils } from 'langium';

/** What new code in a file can mention. Scribble needs no type declared, so those that it leaves out count once they are declared. */
export interface FileScope extends SkeletonScope {
  readonly undeclaredTypes: ReadonlySet<string>;
}

export function skeletonScope(processes: Processes): FileScope {
  const { file, types, map } = processes;
  const root = file.parseResult.value;
  const visible = <T>(property: string, isKind: (node: unknown) => node is T): T[] =>
    scopeAt(root, property)
      .getAllElements()
      .map(({ node }): unknown => node)
      .filter(isKind)
      .toArray();
  const protocols = visible('protocol', ast.isProtocolDeclaration).filter((protocol) => processes.sessionOf(protocol));
  const declaredTypes = visible('type', ast.isTypeDeclaration).map(({ name }) => name);
  const undeclaredTypes = new Set(undeclaredScribbleTypes(protocols).filter((name) => !declaredTypes.includes(name)));
  const declared = visible('process', ast.isProcessDeclaration);
  let lastId = map.size;
  return {
    types: typeNames(processes, protocols),
    protocols: protocols.flatMap((protocol) => processes.sessionOf(protocol) ?? []),
    opaqueTypes: new Set([...declaredTypes, ...undeclaredTypes]),
    undeclaredTypes,
    processes: declared.flatMap((process) => (process.indices.length === 0 ? processes.instancesOf(process) : [])),
    takenNames: declared.map(({ name }) => name),
    payloadName: (node, label, index) => payloadName(types.sites[node].at(0)?.messages.get(label), index),
    newId: () => lastId++,
  };
}

export function payloadName(message: unknown, index: number): string | undefined {
  return ast.isMessage(message) ? message.payloads.at(index)?.name : undefined;
}

function typeNames({ types }: Processes, protocols: readonly ast.ProtocolDeclaration[]): Map<NodeId, TypeName> {
  // A payload's node is a copy of the one that it names, and shares its object.
  const byObject = new Map<TypeNode, TypeName>();
  for (const protocol of protocols) {
    const starts = types
      .startsOf(protocol)
      .filter(({ values }) => values.length === 0)
      .sort(({ target: a }, { target: b }) => Number(ast.isLocal(a)) - Number(ast.isLocal(b)));
    const counts = new Map<string | undefined, number>();
    for (const { target } of starts) counts.set(target.name, (counts.get(target.name) ?? 0) + 1);
    for (const { target, node } of starts) {
      const { name } = target;
      const object = types.graph[node];
      if (name !== undefined && counts.get(name) === 1 && !byObject.has(object))
        byObject.set(object, { protocol: protocol.name, name, node });
    }
  }
  return new Map(
    types.graph.flatMap((object, node) =>
      byObject.has(object) ? [[node, byObject.get(object) as TypeName] as const] : [],
    ),
  );
}

function undeclaredScribbleTypes(protocols: readonly ast.ProtocolDeclaration[]): string[] {
  const files = new Set(protocols.map(fileOf).filter(({ notation }) => notation === 'scribble'));
  return [...files].flatMap((file) =>
    AstUtils.streamAst(file.parseResult.value)
      .filter(ast.isDataType)
      .filter(({ declaration }) => !declaration.ref)
      .map(({ declaration }) => declaration.$refText)
      .toArray(),
  );
}
