import { BASIC_TYPES, isProperty, MPSTK_NAMES, PROPERTIES } from '@crashstop/core';
import { AstUtils, isReference, type AstNode, type ReferenceInfo } from 'langium';
import * as ast from '../generated/ast.js';
import { memoised } from '../memo.js';
import { errorAt, relatedAt, type Problem } from '../problems/problem.js';
import { closestName, listOf } from '../problems/wording.js';
import { isIntact } from '../source/intact.js';
import { nodesUnder } from '../source/nodes.js';
import { declarationsOf, fileOf, type SourceFile } from '../source/source-file.js';
import { ANY_SENDER } from '../syntax/unsupported.js';
import { importsOf, isGlobal, namedBlocksOf, protocolAround, topLevelsOf } from './declarations.js';
import { importProblems } from './import-problems.js';
import { indicesAround, integerNamedBy, visibleConstants } from './integers.js';
import { scopeAt } from './scope-provider.js';

/** Looking for a near miss costs a pass over the scope, so only so many unknown names get one. */
const MAX_SUGGESTIONS = 50;

/** Unreadable imports, clashes between top-level names, and the problems of each declaration. */
export function fileNameProblems(file: SourceFile): Problem[] {
  return [
    ...importProblems(file),
    ...topLevelProblems(file),
    ...declarationsOf(file).filter(isIntact).flatMap(declarationNameProblems),
  ];
}

export const declarationNameProblems = memoised((declaration: ast.Declaration): Problem[] => {
  const problems = ast.isProtocolDeclaration(declaration) ? protocolProblems(declaration) : [];
  // In a process a name may be a variable, which typing resolves.
  const hasVariables = ast.isProcessDeclaration(declaration);
  for (const node of nodesUnder(declaration)) {
    for (const [property, reference] of Object.entries(node)) {
      if (!isReference(reference)) continue;
      const info = { container: node, property, reference };
      if (isUnknown(info)) problems.push(unknownName(info, problems.length < MAX_SUGGESTIONS));
    }
    if (node.$type === 'VariableUse' && !hasVariables && !integerNamedBy(node as ast.VariableUse))
      problems.push(unknownInteger(node as ast.VariableUse));
    if (node.$type === 'Index') problems.push(...hiddenIndex(node as ast.Index));
    if (ast.isEndpointType(node)) problems.push(...endpointProblems(node));
    if (ast.isNew(node) && node.protocol.ref?.aux) problems.push(auxiliaryStarted(node));
  }
  return problems;
});

/** The declared name that an unknown one is most likely a misspelling of. */
export function likelyName({ container, property, reference }: ReferenceInfo): string | undefined {
  const names = scopeAt(container, property)
    .getAllElements()
    .map(({ name }) => name)
    .toArray();
  const qualified = names.find((name) => name.endsWith(`.${reference.$refText}`));
  return (
    qualified ?? closestName(reference.$refText, ast.isDataType(container) ? [...names, ...BASIC_TYPES.keys()] : names)
  );
}

export function isUnknown({ container, reference, property }: ReferenceInfo): boolean {
  if (!('ref' in reference) || reference.ref) return false;
  if (ast.isDataType(container))
    return !BASIC_TYPES.has(reference.$refText) && fileOf(container).notation !== 'scribble';
  // The protocol's own error says it all.
  return !(ast.isEndpointType(container) && property === 'target' && !container.protocol.ref);
}

function unknownName(info: ReferenceInfo, suggest: boolean): Problem {
  const { container: node, property, index, reference } = info;
  const [what, remedy] = describeUnknown(node, property, reference.$refText);
  const likely = suggest ? likelyName(info) : undefined;
  return errorAt(
    'unknown-name',
    { node, property, index },
    `${what}. ${likely === undefined ? remedy : `Did you mean ${likely}?`}`,
  );
}

function describeUnknown(node: AstNode, property: string, name: string): [what: string, remedy: string] {
  const protocol = protocolAround(node);
  if (ast.isDataType(node) || ast.isConstruction(node))
    return [`There is no type ${name}`, `Declare it with \`type ${name};\`.`];
  if (ast.isContinue(node))
    return [`There is no loop ${name} around this statement`, `\`continue\` must stand inside \`rec ${name} { … }\`.`];
  if (ast.isCall(node)) return [`There is no process ${name}`, 'Declare it, or import the file that does.'];
  if (ast.isEndpointType(node) && property === 'target') {
    return [`${node.protocol.$refText} has no role or block ${name}`, `Its roles are ${roleList(node.protocol.ref)}.`];
  }
  if (property === 'target' && protocol && !isGlobal(protocol)) {
    const role = AstUtils.getContainerOfType(node, ast.isLocal)?.role.$refText ?? 'Role';
    const remedy = name === role ? 'To start again, use `rec`.' : `Add \`local ${name} at ${role} { … }\`.`;
    return [`${role} has no block ${name}`, remedy];
  }
  if (property === 'protocol' || property === 'target')
    return [`There is no protocol ${name}`, 'Declare it, or import the file that does.'];
  if (/^(any|any(one|body)|_)$/i.test(name) && node.$containerProperty === 'from')
    return [`${protocol?.name} has no role ${name}`, ANY_SENDER];
  return [`${protocol?.name} has no role ${name}`, `Its roles are ${roleList(protocol)}.`];
}

/** The index or constant that an unknown one is most likely a misspelling of. */
export function likelyInteger(use: ast.VariableUse): string | undefined {
  return closestName(use.variable, [
    ...indicesAround(use).map(({ name }) => name),
    ...visibleConstants(fileOf(use)).keys(),
  ]);
}

function unknownInteger(use: ast.VariableUse): Problem {
  const likely = likelyInteger(use);
  const remedy = likely ? `Did you mean ${likely}?` : `Declare it, as in \`const ${use.variable} = 3;\`.`;
  return errorAt(
    'unknown-name',
    { node: use, property: 'variable' },
    `There is no constant or index ${use.variable}. ${remedy}`,
  );
}

function hiddenIndex(index: ast.Index): Problem[] {
  const other = indicesAround(index).find(({ name }) => name === index.name);
  return other && other !== index
    ? [duplicate(index, other, `${index.name} is an index here already. Give this one another name.`)]
    : [];
}

function roleList(protocol: ast.ProtocolDeclaration | undefined): string {
  return listOf(protocol?.roles.map(({ name }) => name) ?? []) || 'not declared yet';
}

function endpointProblems(type: ast.EndpointType): Problem[] {
  const protocol = type.protocol.ref;
  if (protocol && protocol.indices.length > 0) {
    const message = `${protocol.name} has indices, so its roles cannot serve as types. Call it from a protocol that has none, and name a role of that.`;
    return [errorAt('bad-index', { node: type, property: 'protocol' }, message)];
  }
  if (!protocol || !ast.isLocal(type.target.ref)) return [];
  const namesakes = namedBlocksOf(protocol).filter(({ name }) => name === type.target.$refText);
  if (namesakes.length < 2) return [];
  const message = `Several roles of ${protocol.name} have a block ${type.target.$refText}. Rename the one that is meant.`;
  return [
    errorAt(
      'duplicate-name',
      { node: type, property: 'target' },
      message,
      namesakes.map((node) => relatedAt({ node, property: 'name' }, 'It could be this one.')),
    ),
  ];
}

function auxiliaryStarted(node: ast.New): Problem {
  return errorAt(
    'unknown-name',
    { node, property: 'protocol' },
    `${node.protocol.$refText} is an \`aux\` protocol, which is not checked on its own and so cannot be started. Remove its \`aux\`.`,
  );
}

function protocolProblems(protocol: ast.ProtocolDeclaration): Problem[] {
  const problems = protocol.ensures.filter(({ property }) => !isProperty(property)).map(unknownProperty);
  const declareAll = (
    noun: string,
    nodes: readonly (AstNode & { name: string; alias?: string })[],
  ): Map<string, AstNode> => {
    const names = new Map<string, AstNode>();
    for (const node of nodes)
      for (const name of new Set([node.name, node.alias ?? node.name]))
        declare(names, name, node, problems, `The ${noun} ${name} is declared twice.`);
    return names;
  };
  const roles = declareAll('role', protocol.roles);
  declareAll('parameter', protocol.parameters);
  declareAll('rule', protocol.rules);
  if (isGlobal(protocol)) return problems;

  const blocks = new Map<string, AstNode>();
  for (const local of protocol.locals) {
    const role = local.role.ref?.name ?? local.role.$refText;
    const message =
      local.name === undefined ? `${role} has two \`local\` blocks.` : `${role} has two blocks called ${local.name}.`;
    declare(blocks, JSON.stringify([role, local.name]), local, problems, message);
    const clash = local.name === undefined ? undefined : roles.get(local.name);
    if (clash)
      problems.push(
        duplicate(
          local,
          clash,
          `${local.name} is the name of a role. Give the block another, or write \`local ${role} { … }\`.`,
        ),
      );
  }
  for (const [name, role] of roles) {
    if (blocks.has(JSON.stringify([name, undefined])) || name !== (role as ast.RoleDeclaration).name) continue;
    problems.push(
      errorAt(
        'missing-local',
        { node: role, property: 'name' },
        `Nothing says what ${name} does. Add \`local ${name} { … }\`.`,
      ),
    );
  }
  return problems;
}

export function likelyProperty(word: string): string | undefined {
  return PROPERTIES.find((name) => MPSTK_NAMES[name] === word) ?? closestName(word, PROPERTIES);
}

function unknownProperty(requirement: ast.Requirement): Problem {
  const { property } = requirement;
  const likely = likelyProperty(property);
  const remedy = likely ? `Did you mean ${likely}?` : `The properties are ${listOf(PROPERTIES)}.`;
  return errorAt('unknown-name', requirement, `There is no property ${property}. ${remedy}`);
}

function topLevelProblems(file: SourceFile): Problem[] {
  const problems: Problem[] = [];
  const names = new Map<string, AstNode>();
  const seen = new Set([file]);
  for (const [node, target] of importsOf(file)) {
    if (node.path !== undefined && !seen.has(target)) {
      seen.add(target);
      for (const declaration of topLevelsOf(target)) {
        const first = names.get(keyOf(declaration));
        if (!first) names.set(keyOf(declaration), declaration);
        else if (fileOf(first) !== target) {
          const related = [first, declaration].map((other) =>
            relatedAt({ node: other, property: 'name' }, 'Declared here.'),
          );
          problems.push(
            errorAt(
              'duplicate-name',
              { node, property: 'path' },
              `Two imported files declare ${declaration.name}. Rename one.`,
              related,
            ),
          );
        }
      }
    }
  }
  for (const declaration of topLevelsOf(file)) {
    const { name } = declaration;
    declare(names, keyOf(declaration), declaration, problems, `${name} is already declared. Rename one of the two.`);
    if (ast.isTypeDeclaration(declaration) && BASIC_TYPES.has(name) && declaration.external === undefined) {
      problems.push(
        errorAt(
          'duplicate-name',
          { node: declaration, property: 'name' },
          `${name} is a built-in type. Remove this declaration.`,
        ),
      );
    }
  }
  return problems;
}

/** Types, protocols and processes are never used in the same places, so each kind has its own names. */
function keyOf(declaration: AstNode & { name: string }): string {
  return `${declaration.$type} ${declaration.name}`;
}

function declare(
  declared: Map<string, AstNode>,
  key: string,
  node: AstNode,
  problems: Problem[],
  message: string,
): void {
  const first = declared.get(key);
  if (first) problems.push(duplicate(node, first, message));
  else declared.set(key, node);
}

function duplicate(node: AstNode, first: AstNode, message: string): Problem {
  const nameOf = (of: AstNode): { node: AstNode; property: string } => ({
    node: of,
    property: ast.isLocal(of) && of.name === undefined ? 'role' : 'name',
  });
  return errorAt('duplicate-name', nameOf(node), message, [relatedAt(nameOf(first), 'The other one is here.')]);
}
