import { AstUtils, GrammarUtils, type AstNode } from 'langium';
import * as ast from '../generated/ast.js';
import { memoised } from '../memo.js';
import { nodesUnder } from '../source/nodes.js';
import { declarationsOf, fileOf, filesUnder, type SourceFile } from '../source/source-file.js';

export type TopLevel = ast.TypeDeclaration | ast.Constant | ast.ProtocolDeclaration | ast.ProcessDeclaration;

export function topLevelsOf(file: SourceFile): TopLevel[] {
  return declarationsOf(file).filter((declaration): declaration is TopLevel => 'name' in declaration);
}

/** A file's own declarations, then those of the files that it imports by path. A module's need its name before them. */
export const visibleTopLevels = memoised((file: SourceFile): TopLevel[] =>
  [...new Set([file, ...importsOf(file).flatMap(([{ path }, target]) => (path === undefined ? [] : target))])].flatMap(
    topLevelsOf,
  ),
);

/** The imports that lead to a file. */
export function importsOf(file: SourceFile): [ast.Import, SourceFile][] {
  return [...file.imports].filter((entry): entry is [ast.Import, SourceFile] => typeof entry[1] !== 'string');
}

/** The modules that a file can name: those that it imports, under their aliases, and by full name all that they lead to. */
export const visibleModules = memoised((file: SourceFile): ReadonlyMap<string, SourceFile> => {
  const aliased = importsOf(file).flatMap(([{ alias }, target]) =>
    alias === undefined ? [] : [[alias, target] as const],
  );
  const named = filesUnder(file)
    .flatMap(importsOf)
    .flatMap(([{ module }, target]) => (module === undefined ? [] : [[module, target] as const]));
  return new Map([...aliased, ...named].reverse());
});

/** The protocols that stand in a `Protocol@Name`, in a file or in any that its imports lead to. */
export const protocolsUsedAsTypes = memoised((start: SourceFile): ReadonlySet<ast.ProtocolDeclaration> => {
  return new Set(
    filesUnder(start)
      .flatMap(endpointTypesOf)
      .flatMap(({ protocol }) => protocol?.ref ?? []),
  );
});

const endpointTypesOf = memoised((file: SourceFile): ast.EndpointType[] =>
  declarationsOf(file).flatMap(nodesUnder).filter(ast.isEndpointType),
);

export function protocolAround(node: AstNode): ast.ProtocolDeclaration | undefined {
  return AstUtils.getContainerOfType(node, ast.isProtocolDeclaration);
}

/** `global` is optional, so a protocol is global also when it has statements of its own and no `local` block. */
export function isGlobal(protocol: ast.ProtocolDeclaration): boolean {
  if (protocol.global || protocol.aux) return true;
  return protocol.locals.length === 0 && (protocol.statements.length > 0 || fileOf(protocol).notation === 'scribble');
}

export const namedBlocksOf = memoised((protocol: ast.ProtocolDeclaration): ast.Local[] =>
  protocol.locals.filter((local) => local.name !== undefined),
);

/** A Scribble file that never speaks of failure: all its roles are reliable. */
export const isClassicScribble = memoised(
  (file: SourceFile): boolean =>
    file.notation === 'scribble' &&
    !file.comments.some(
      ({ image }) => image.startsWith('(*#') && /ErrorHandlingCrashBranch(?!\s*:\s*false)/.test(image),
    ) &&
    !declarationsOf(file)
      .flatMap(nodesUnder)
      .some(
        (node) =>
          ast.isBudget(node) ||
          (ast.isRoleDeclaration(node) && node.reliable) ||
          ast.isHandler(node) ||
          (ast.isMessage(node) && node.label === 'crash'),
      ),
);

/** The `sig` parameter that a message's label names. With parentheses, a label is only a label. */
export function signatureParameterOf(message: ast.Message): ast.GenericParameter | undefined {
  const parameter = protocolAround(message)?.parameters.find(
    ({ kind, name, alias }) => kind === 'sig' && (name === message.label || (alias ?? name) === message.label),
  );
  return parameter && !GrammarUtils.findNodeForKeyword(message.$cstNode, '(') ? parameter : undefined;
}
