import { BASIC_TYPES, CRASH } from '@crashstop/core';
import {
  ast,
  fileOf,
  integerInProcess,
  integerNamedBy,
  isGlobal,
  memoised,
  protocolAround,
  type SourceFile,
} from '@crashstop/language';
import { AstUtils, GrammarUtils, isCompositeCstNode, type AstNode, type CstNode, type Reference } from 'langium';
import { wordAt } from '../text/token-search.js';
import { moduleLineOf, qualifierBefore } from './modules.js';
import { mpstkNames } from './mpstk-names.js';
import { signatureNamedBy } from './routes.js';
import { wordOccurrence, type NameKind, type NameOccurrence } from './occurrence.js';

type Facts = Pick<NameOccurrence, 'kind' | 'declares' | 'target'>;

/** The name that each kind of node has of its own, as opposed to its cross-references. */
const OWN_NAMES: ReadonlyMap<string, readonly [property: string, kind: NameKind, declares: boolean]> = new Map([
  ['TypeDeclaration', ['name', 'type', true]],
  ['ProtocolDeclaration', ['name', 'protocol', true]],
  ['ProcessDeclaration', ['name', 'process', true]],
  ['RoleDeclaration', ['name', 'role', true]],
  ['ModuleLine', ['path', 'module', true]],
  ['Import', ['module', 'module', false]],
  ['GenericParameter', ['name', 'type', true]],
  ['Signature', ['label', 'label', true]],
  ['Constant', ['name', 'constant', true]],
  ['Index', ['name', 'index', true]],
  ['Rule', ['name', 'rule', true]],
  ['MessageEvent', ['label', 'label', false]],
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
  const aliases = new Map<AstNode, NameOccurrence>();
  const others: NameOccurrence[] = [];
  const occurrence = (node: AstNode, property: string, facts: Facts): NameOccurrence | undefined => {
    const word = lastWord(GrammarUtils.findNodeForProperty(node.$cstNode, property));
    return word && wordOccurrence(file, word, { node, ...facts });
  };
  for (const node of AstUtils.streamAst(file.parseResult.value)) {
    const [property, kind, declares = false] = OWN_NAMES.get(node.$type) ?? [];
    const name = property && kind && occurrence(node, property, { kind, declares, ...refinedFacts(node) });
    if (name && !(kind === 'label' && name.name === CRASH)) own.set(node, name);
    const alias = name && 'alias' in node && occurrence(node, 'alias', { kind: name.kind, declares: true });
    if (alias) aliases.set(node, alias);
    const parameter = isNamedArgument(node) && occurrence(node, 'parameter', parameterFacts(node));
    if (parameter) others.push(parameter);
    for (const info of AstUtils.streamReferences(node)) {
      const { $refNode, $refText, ref: target } = info.reference as Reference;
      const used = ast.isDataType(node) && BASIC_TYPES.has($refText) ? undefined : lastWord($refNode);
      if (!used) continue;
      const kind = referenceKind(node, info.property, target);
      others.push(wordOccurrence(file, used, { kind, node, declares: false, target }));
      if ($refNode && $refNode.offset < used.offset) others.push(...qualifierBefore(file, node, used.offset));
    }
  }
  return { own, aliases, all: [...own.values(), ...aliases.values(), ...others].sort((a, b) => a.start - b.start) };
});

/** Every name in a file, in order. `crash` and the basic types are not among them: nobody declares those. */
export function occurrencesOf(file: SourceFile): readonly NameOccurrence[] {
  return ast.isMpstFile(file.parseResult.value) ? mpstNames(file).all : mpstkNames(file).occurrences;
}

/** The name that a node of an .mpst or Scribble file has of its own. */
export function ownName(node: AstNode | undefined): NameOccurrence | undefined {
  return node && mpstNames(fileOf(node)).own.get(node);
}

/** The name that a use refers to, where scopes alone can tell. After `as`, a declaration has a second one. */
export function declarationOf({ target, name }: NameOccurrence): NameOccurrence | undefined {
  const alias = target && mpstNames(fileOf(target)).aliases.get(target);
  return alias?.name === name ? alias : ownName(target);
}

const occurrencesByStart = memoised(
  (file: SourceFile) => new Map(occurrencesOf(file).map((occurrence) => [occurrence.start, occurrence])),
);

/** The name that a cursor is in, or next to. */
export function occurrenceAt(file: SourceFile, offset: number): NameOccurrence | undefined {
  return occurrencesByStart(file).get(wordAt(file, offset)?.startOffset ?? -1);
}

/** Where the kind of a node does not say all about its name. */
function refinedFacts(node: AstNode): Partial<Facts> | undefined {
  if (ast.isVariableUse(node)) {
    const isInProcess = AstUtils.hasContainerOfType(node, ast.isProcessDeclaration);
    const target = isInProcess ? integerInProcess(node) : integerNamedBy(node);
    // Outside a process there are no variables, so a name that is unknown there is taken for a constant.
    return isInProcess && !target ? undefined : { kind: ast.isIndex(target) ? 'index' : 'constant', target };
  }
  if (ast.isMessage(node)) {
    const target = signatureNamedBy(node);
    return target && { target, declares: false };
  }
  if (ast.isImport(node)) return { target: moduleLineOf(fileOf(node).imports.get(node)) };
  return isSignature(node) ? { kind: 'label' } : undefined;
}

function isNamedArgument(node: AstNode): node is ast.RoleUse | ast.GenericArgument {
  return (ast.isRoleUse(node) || ast.isGenericArgument(node)) && node.parameter !== undefined;
}

function parameterFacts(argument: ast.RoleUse | ast.GenericArgument): Facts {
  const callee = ast.isDo(argument.$container) ? argument.$container.target?.ref : undefined;
  const { roles = [], parameters = [] } = ast.isProtocolDeclaration(callee) ? callee : {};
  const target = (ast.isRoleUse(argument) ? roles : parameters).find(({ name }) => name === argument.parameter);
  return { kind: ast.isRoleUse(argument) ? 'role' : isSignature(target) ? 'label' : 'type', declares: false, target };
}

function isSignature(node: AstNode | undefined): boolean {
  return (ast.isGenericParameter(node) || ast.isTypeDeclaration(node)) && node.kind === 'sig';
}

function referenceKind(node: AstNode, property: string, target: AstNode | undefined): NameKind {
  if (isSignature(target)) return 'label';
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
