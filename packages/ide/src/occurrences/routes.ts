import { entryOf } from '@crashstop/core';
import { ast, memoised } from '@crashstop/language';
import { AstUtils } from 'langium';

/** A label on its way from one role to another, with the statements that send or receive it. */
export interface Route {
  readonly from: string;
  readonly to: string;
  readonly label: string;
  readonly messages: ast.Message[];
}

export function routeKey(from: string | undefined, to: string | undefined, label: string): string {
  return JSON.stringify([from, to, label]);
}

/** The role whose `local` block holds a message. */
export function ownerOf(message: ast.Message): string | undefined {
  return AstUtils.getContainerOfType(message, ast.isLocal)?.role?.$refText;
}

/** The sender and the receivers of a message, as far as they are written. */
export function partiesOf(message: ast.Message): { from: string | undefined; to: string[] } {
  const owner = ownerOf(message);
  const to = message.to.map(({ role }) => role?.$refText);
  return {
    from: message.from?.role?.$refText ?? owner,
    to: to.length === 0 && message.from && owner !== undefined ? [owner] : to,
  };
}

const contentsOf = memoised((protocol: ast.ProtocolDeclaration) => {
  const nodes = AstUtils.streamAst(protocol).toArray();
  return { messages: nodes.filter(ast.isMessage), calls: nodes.filter(ast.isDo) };
});

/**
 * The routes of a protocol, read off its syntax, so that one with errors has them too. Those of the protocols that it
 * calls are among them, with the roles that `do` binds by position; each of these brings one message, to stand for all.
 */
export const routesOf = memoised((root: ast.ProtocolDeclaration): ReadonlyMap<string, Route> => {
  const tables = new Map([[root, new Map<string, Route>()]]);
  const callers = new Map<
    ast.ProtocolDeclaration,
    { caller: ast.ProtocolDeclaration; roles: Map<string, string | undefined> }[]
  >();
  const found: [ast.ProtocolDeclaration, Route][] = [];
  const add = (
    protocol: ast.ProtocolDeclaration,
    from: string | undefined,
    to: string | undefined,
    message: ast.Message,
  ): void => {
    if (from === undefined || to === undefined) return;
    const label = message.label ?? '';
    const route = entryOf(tables.get(protocol) as Map<string, Route>, routeKey(from, to, label), (): Route => ({
      from,
      to,
      label,
      messages: [],
    }));
    if (route.messages.push(message) === 1) found.push([protocol, route]);
  };
  for (const protocol of tables.keys()) {
    const { messages, calls } = contentsOf(protocol);
    for (const message of messages) {
      const { from, to } = partiesOf(message);
      for (const receiver of to) add(protocol, from, receiver, message);
    }
    const bindings = new Set<string>();
    for (const call of calls) {
      const callee = call.target?.ref;
      const given = call.roles.map(({ role }) => role?.$refText);
      const binding = JSON.stringify([call.target?.$refText, given]);
      if (!ast.isProtocolDeclaration(callee) || bindings.has(binding)) continue;
      bindings.add(binding);
      entryOf(tables, callee, () => new Map());
      entryOf(callers, callee, () => []).push({
        caller: protocol,
        roles: new Map(callee.roles.map(({ name }, index) => [name, given[index]])),
      });
    }
  }
  for (const [callee, { from, to, messages }] of found) {
    for (const { caller, roles } of callers.get(callee) ?? []) add(caller, roles.get(from), roles.get(to), messages[0]);
  }
  return tables.get(root) as Map<string, Route>;
});
