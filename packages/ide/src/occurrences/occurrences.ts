import { BASIC_TYPES, CRASH } from '@crashstop/core';
import { ast, fileOf, isGlobal, memoised, protocolAround, type SourceFile } from '@crashstop/language';
import { AstUtils, GrammarUtils, isCompositeCstNode, type AstNode, type CstNode, type Reference } from 'langium';
import { wordAt } from '../text/token-search.js';
import { mpstkNames } from './mpstk-names.js';
import { wordOccurrence, type NameKind, type NameOccurrence } from './occurrence.js';

/** The name that each kind of node has of its own, as opposed to its cross-references. */
const OWN_NAMES: ReadonlyMap<string, readonly [property: string, kind: NameKind, declares: boolean]> = new Map([
  ['TypeDeclaration', ['name', 'type', true]],
  ['ProtocolDeclaration', ['name', 'protocol', true]],
  ['ProcessDeclaration', ['name', 'process', true]],
  ['RoleDeclaration', ['name', 'role', true]],
  ['Local', ['name', 'block', true]],
  ['Rec', ['name', 'loop', true]],
  ['ProcessRec', ['name', 'loop', true]],
  ['Message', ['label', 'label', true]],
  ['PayloadItem', ['name', 'payload', true]],
  ['Parameter', ['name', 'variable', true]],
  ['Binder', ['name', 'variable', true]],
  ['Let', ['name', 'variable', true]],
  ['New', ['name', 'variable', true]],
  ['Send', ['label', 'label', false]],
  ['Pattern', ['label', 'label', false]],
  ['RoleName', ['name', 'role', false]],
  ['Channel', ['variable', 'variable', false]],
  ['VariableUse', ['variable', 'variable', false]],
]);

const KINDS_BY_PROPERTY: ReadonlyMap<string, NameKind> = new Map([
  ['declaration', 'type'],
  ['type', 'type'],
  ['protocol', 'protocol'],
  ['process', 'process'],
  ['loop', 'loop'],
]);

const mpstNames = memoised((file: SourceFile) => {
  const own = new Map<AstNode, NameOccurrence>();
  const references: NameOccurrence[] = [];
  for (const node of AstUtils.streamAst(file.parseResult.value)) {
    const [property, kind, declares = false] = OWN_NAMES.get(node.$type) ?? [];
    const word = lastWord(GrammarUtils.findNodeForProperty(node.$cstNode, property));
    const occurrence = kind && word && wordOccurrence(file, word, { kind, node, declares });
    if (occurrence && !(kind === 'label' && occurrence.name === CRASH)) own.set(node, occurrence);
    for (const info of AstUtils.streamReferences(node)) {
      const { $refNode, $refText, ref: target } = info.reference as Reference;
      const used = ast.isDataType(node) && BASIC_TYPES.has($refText) ? undefined : lastWord($refNode);
      if (used)
        references.push(
          wordOccurrence(file, used, {
            kind: referenceKind(node, info.property, target),
            node,
            declares: false,
            target,
          }),
        );
    }
  }
  return { own, all: [...own.values(), ...references].sort((a, b) => a.start - b.start) };
});

/** Every name in a file, in order. `crash` and the basic types are not among them: nobody declares those. */
export function occurrencesOf(file: SourceFile): readonly NameOccurrence[] {
  return ast.isMpstFile(file.parseResult.value) ? mpstNames(file).all : mpstkNames(file).occurrences;
}

/** The name that a node of an .mpst or Scribble file has of its own. */
export function ownName(node: AstNode | undefined): NameOccurrence | undefined {
  return node && mpstNames(fileOf(node)).own.get(node);
}

const occurrencesByStart = memoised(
  (file: SourceFile) => new Map(occurrencesOf(file).map((occurrence) => [occurrence.start, occurrence])),
);

/** The name that a cursor is in, or next to. */
export function occurrenceAt(file: SourceFile, offset: number): NameOccurrence | undefined {
  return occurrencesByStart(file).get(wordAt(file, offset)?.startOffset ?? -1);
}

function referenceKind(node: AstNode, property: string, target: AstNode | undefined): NameKind {
  if (property !== 'target') return KINDS_BY_PROPERTY.get(property) ?? 'role';
  if (ast.isEndpointType(node)) return ast.isLocal(target) ? 'block' : 'role';
  const protocol = protocolAround(node);
  return protocol && isGlobal(protocol) ? 'protocol' : 'block';
}

/** Of `module.Name`, the name. */
function lastWord(node: CstNode | undefined): CstNode | undefined {
  const word = isCompositeCstNode(node) ? lastWord(node.content.findLast(({ hidden }) => !hidden)) : node;
  return word && word.length > 0 && word.text !== '.' ? word : undefined;
}
