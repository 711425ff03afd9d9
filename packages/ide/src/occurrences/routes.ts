import { entryOf } from '@crashstop/core';
import { ast, fileOf, memoised, signatureParameterOf, topLevelsOf, type SourceFile } from '@crashstop/language';
import { AstUtils, GrammarUtils } from 'langium';

type Mention = ast.Message | ast.Signature | ast.TypeDeclaration;

/** A label on its way from one role or family to another, with all that spells it out. */
export interface Route {
  readonly from: string;
  readonly to: string;
  readonly label: string;
  /** The statements that send or receive it, and what `do` gives for a `sig` parameter. */
  readonly mentions: Mention[];
}

export function routeKey(from: string | undefined, to: string | undefined, label: string): string {
  return JSON.stringify([from, to, label]);
}

/** The role whose `local` block holds a message. */
function ownerOf(message: ast.Message): string | undefined {
  return AstUtils.getContainerOfType(message, ast.isLocal)?.role?.$refText;
}

/** In a `local` block, whether a message is a receive. */
export function isReceived(message: ast.Message): boolean {
  return message.to.length === 0;
}

/** The routes whose messages an event of a rule speaks of. */
export function routesOfEvent(event: ast.MessageEvent, protocol: ast.ProtocolDeclaration): Route[] {
  const fits = (use: ast.RoleUse | undefined, role: string): boolean => (roleOf(use) ?? role) === role;
  return [...routesOf(protocol).values()].filter(
    ({ from, to, label }) => label === (event.label ?? '') && fits(event.from, from) && fits(event.to, to),
  );
}

/** The sender and the receivers of a message, as far as they are written. */
export function partiesOf(message: ast.Message): { from: string | undefined; to: string[] } {
  const owner = ownerOf(message);
  const to = message.to.flatMap((use) => roleOf(use) ?? []);
  return {
    from: roleOf(message.from) ?? owner,
    to: to.length === 0 && message.from && owner !== undefined ? [owner] : to,
  };
}

/** The `sig` parameter or declaration that a message without parentheses names. */
export function signatureNamedBy(message: ast.Message): ast.GenericParameter | ast.TypeDeclaration | undefined {
  const declared = declaredSignatures(fileOf(message)).get(message.label);
  return (
    signatureParameterOf(message) ??
    (declared && !GrammarUtils.findNodeForKeyword(message.$cstNode, '(') ? declared : undefined)
  );
}

const declaredSignatures = memoised(
  (file: SourceFile): ReadonlyMap<string | undefined, ast.TypeDeclaration> =>
    new Map(
      topLevelsOf(file)
        .filter(ast.isTypeDeclaration)
        .filter(({ kind }) => kind === 'sig')
        .map((sig) => [sig.name, sig]),
    ),
);

/** The declared name of a role, which may be written by its alias. */
function roleOf(use: ast.RoleUse | undefined): string | undefined {
  return use?.role?.ref?.name ?? use?.role?.$refText;
}

const contentsOf = memoised((protocol: ast.ProtocolDeclaration) => {
  const nodes = AstUtils.streamAst(protocol).toArray();
  return { messages: nodes.filter(ast.isMessage), calls: nodes.filter(ast.isDo) };
});

/** What travels on a route, or the `sig` parameter that stands for it until a `do` gives one. */
type Cargo = Mention | ast.GenericParameter;

/**
 * The routes of a protocol, read off its syntax, so that one with errors has them too. Those of the protocols that it
 * calls are among them, with the roles and messages that `do` gives; each of these brings one mention, to stand for all.
 */
export const routesOf = memoised((root: ast.ProtocolDeclaration): ReadonlyMap<string, Route> => {
  const tables = new Map([[root, new Map<string, Route>()]]);
  const callers = new Map<ast.ProtocolDeclaration, { caller: ast.ProtocolDeclaration; call: ast.Do }[]>();
  const found: { protocol: ast.ProtocolDeclaration; from: string; to: string; cargo: Cargo }[] = [];
  const awaiting = new Map<ast.GenericParameter, Set<string>>();
  const add = (protocol: ast.ProtocolDeclaration, from?: string, to?: string, cargo?: Cargo): void => {
    if (from === undefined || to === undefined || cargo === undefined) return;
    if (ast.isGenericParameter(cargo)) {
      const known = entryOf(awaiting, cargo, () => new Set());
      if (known.size < known.add(routeKey(from, to, '')).size) found.push({ protocol, from, to, cargo });
      return;
    }
    const label = (ast.isTypeDeclaration(cargo) ? cargo.name : cargo.label) ?? '';
    const table = tables.get(protocol) as Map<string, Route>;
    const route = entryOf(table, routeKey(from, to, label), (): Route => ({ from, to, label, mentions: [] }));
    if (route.mentions.push(cargo) === 1) found.push({ protocol, from, to, cargo });
  };
  for (const protocol of tables.keys()) {
    const { messages, calls } = contentsOf(protocol);
    for (const message of messages) {
      const { from, to } = partiesOf(message);
      for (const receiver of to) add(protocol, from, receiver, signatureParameterOf(message) ?? message);
    }
    const bindings = new Set<string>();
    for (const call of calls) {
      const callee = call.target?.ref;
      const binding = JSON.stringify([call.target?.$refText, call.roles.map((use) => [roleOf(use), use.parameter])]);
      if (!ast.isProtocolDeclaration(callee) || (bindings.has(binding) && call.arguments.length === 0)) continue;
      bindings.add(binding);
      entryOf(tables, callee, () => new Map());
      entryOf(callers, callee, () => []).push({ caller: protocol, call });
    }
  }
  for (const { protocol, from, to, cargo } of found) {
    for (const { caller, call } of callers.get(protocol) ?? []) {
      const [sender, receiver] = [from, to].map((role) => roleOf(argumentFor(role, protocol.roles, call.roles)));
      const given = ast.isGenericParameter(cargo)
        ? cargoOf(argumentFor(cargo.name, protocol.parameters, call.arguments))
        : cargo;
      add(caller, sender, receiver, given);
    }
  }
  return tables.get(root) as Map<string, Route>;
});

/** An argument with `as` names its parameter, and the others fill the gaps in order. */
function argumentFor<A extends { readonly parameter?: string }>(
  name: string,
  parameters: readonly { readonly name: string }[],
  given: readonly A[],
): A | undefined {
  const gaps = parameters.filter((other) => !given.some(({ parameter }) => parameter === other.name));
  const unnamed = given.filter(({ parameter }) => parameter === undefined);
  return given.find(({ parameter }) => parameter === name) ?? unnamed[gaps.findIndex((gap) => gap.name === name)];
}

function cargoOf(argument: ast.GenericArgument | undefined): Cargo | undefined {
  return argument?.signature ?? (ast.isDataType(argument?.type) ? argument.type.declaration?.ref : undefined);
}
