import { writeName } from '@crashstop/core';
import {
  ast,
  declarationsOf,
  firstFrom,
  integerNamedBy,
  isGlobal,
  protocolAround,
  withText,
  type Problem,
  type SourceFile,
  type Token,
} from '@crashstop/language';
import { AstUtils, GrammarUtils, type AstNode } from 'langium';
import { dottedNameAt } from '../occurrences/modules.js';
import { Layout } from '../text/layout.js';
import { sourceOf } from '../text/source-text.js';
import { changesIn, textAfter, type Changes, type Replacement } from '../text/text-edit.js';
import { endOf } from '../text/token-search.js';
import { draftLocal } from './draft.js';
import { beforeClosingBrace, insertion, spanOfNode, type Fix } from './fix.js';
import { unknownUse } from './spelling.js';

/** For a size that nothing in the file hints at. */
const FIRST_SIZE = 3;

/** For an unknown name: the ways to declare it. */
export function declareUnknown(file: SourceFile, problem: Problem): Fix[] {
  const use = unknownUse(file, problem);
  // Of `module.Name`, only the module can be at fault.
  if (!use || dottedNameAt(file, use.start).start < use.start) return [];
  const { kind, name, node } = use;
  const protocol = protocolAround(node);
  switch (kind) {
    case 'type':
      return [
        {
          title: `Declare the type ${name}`,
          changes: changesIn(file, addDeclaration(file, `type ${writeName(name)};`, isPreamble)),
        },
      ];
    case 'constant': {
      // A constant may use only those before it.
      const user = AstUtils.getContainerOfType(node, ast.isDeclaration);
      const precedes = (other: AstNode): boolean => other !== user && (isPreamble(other) || ast.isConstant(other));
      const line = `const ${writeName(name)} = ${FIRST_SIZE};`;
      return [
        { title: `Declare the constant ${name}`, changes: changesIn(file, addDeclaration(file, line, precedes)) },
      ];
    }
    case 'role':
      return protocol && !ast.isEndpointType(node) ? [declareRole(file, protocol, name, sizeFor(node))] : [];
    case 'block': {
      const role = AstUtils.getContainerOfType(node, ast.isLocal)?.role.$refText;
      if (!protocol || role === undefined || protocol.roles.some((other) => other.name === name)) return [];
      return [
        {
          title: `Add the block ${name} at ${role}`,
          changes: changesIn(
            file,
            beforeClosingBrace(file, protocol, [
              `local ${writeName(name)}${indicesFor(node)} at ${writeName(role)} {`,
              '}',
            ]),
          ),
        },
      ];
    }
    default:
      return [];
  }
}

export function addMissingLocal(file: SourceFile, { node }: Problem): Fix[] {
  if (!ast.isRoleDeclaration(node)) return [];
  const protocol = node.$container;
  const add = (lines: readonly string[]): Changes => changesIn(file, beforeClosingBrace(file, protocol, lines));
  const draft = draftLocal(protocol, node.name);
  // Outside its payloads, a bracket picks a member by number: such a draft does not follow the family's size.
  const isForOneSize = draft?.some((line) => line.replace(/\(.*\)|`.*?`/g, '').includes('[')) === true;
  const empty = {
    title: `Add an empty local block for ${node.name}`,
    changes: add([`local ${writeName(node.name)} {`, '}']),
    preferred: !draft || isForOneSize,
  };
  return draft
    ? [
        {
          title: `Add a local block for ${node.name} that mirrors the other roles${isForOneSize ? ', at this size only' : ''}`,
          changes: add(draft),
          preferred: !isForOneSize,
        },
        empty,
      ]
    : [empty];
}

/** In a protocol of local types, the new role also gets its block. */
function declareRole(file: SourceFile, protocol: ast.ProtocolDeclaration, name: string, size: string): Fix {
  const last = protocol.roles.at(-1);
  const layout = Layout.of(file);
  const { start, end } = last
    ? spanOfNode(last)
    : { start: 0, end: GrammarUtils.findNodeForKeyword(protocol.$cstNode, '(')?.end ?? 0 };
  const separator = last ? `,${layout.startsLine(start) ? layout.lineBreak(start) : ' '}` : '';
  const declaration = insertion(end, `${separator}role ${writeName(name)}${size}`);
  const title = `Declare the ${size ? 'family' : 'role'} ${name}${size}`;
  if (isGlobal(protocol) || protocol.locals.some((local) => local.name === undefined && local.role.$refText === name))
    return { title, changes: changesIn(file, declaration) };
  const declared = declarationsOf(withText(file, textAfter(file, [declaration])))[
    protocol.$containerIndex ?? 0
  ] as ast.ProtocolDeclaration;
  const lines = draftLocal(declared, name) ?? [`local ${writeName(name)} {`, '}'];
  return {
    title: `${title}, with a local block`,
    changes: changesIn(file, declaration, beforeClosingBrace(file, protocol, lines)),
  };
}

/** `[N]` for an unknown role that is used with an index, and an empty text for any other. */
function sizeFor(use: AstNode): string {
  const index = ast.isRoleUse(use) ? use.index : undefined;
  if (!index) return ast.isLocal(use) && use.member ? `[${FIRST_SIZE}]` : '';
  const names = AstUtils.streamAst(index).filter(ast.isVariableUse).map(integerNamedBy).toArray();
  const range = names.find(ast.isIndex)?.$container;
  const bound = ast.isIndexRange(range) ? range.high : index;
  const isFixed = AstUtils.streamAst(bound).filter(ast.isVariableUse).map(integerNamedBy).every(ast.isConstant);
  return `[${isFixed ? sourceOf(bound) : FIRST_SIZE}]`;
}

/** A name for each index that a `do` gives. */
function indicesFor(call: AstNode): string {
  const taken = new Set(
    AstUtils.getContainerOfType(call, ast.isProtocolDeclaration)?.locals.map(({ member }) => member?.name),
  );
  const count = ast.isDo(call) ? call.indices.length : 0;
  const names = Array.from({ length: count + taken.size }, (_, place) => 'ijklm'[place] ?? `i${place + 1}`);
  return count === 0
    ? ''
    : `[${names
        .filter((name) => !taken.has(name))
        .slice(0, count)
        .join(', ')}]`;
}

function isPreamble(node: AstNode): boolean {
  return ast.isImport(node) || ast.isModuleLine(node) || ast.isTypeDeclaration(node);
}

/** Puts a line after the declarations at the top that `precedes` accepts, or else above the first one and its comments. */
export function addDeclaration(file: SourceFile, line: string, precedes: (node: AstNode) => boolean): Replacement {
  const layout = Layout.of(file);
  const declarations = declarationsOf(file);
  const next = declarations.findIndex((declaration) => !precedes(declaration));
  if (next > 0) {
    const { end } = spanOfNode(declarations[next - 1]);
    return insertion(layout.endOfLineAfter(end) ?? end, layout.lineEnd + line);
  }
  const lineOf = (offset: number): number => file.textDocument.positionAt(offset).line;
  let { start } = spanOfNode(declarations[0]);
  for (let index = firstFrom(file.comments, start) - 1; index >= 0; index--) {
    const comment: Token = file.comments[index];
    if (lineOf(endOf(comment)) < lineOf(start) - 1 && !comment.image.startsWith('/**')) break;
    start = comment.startOffset;
  }
  return insertion(start, line + layout.lineEnd.repeat(2));
}
