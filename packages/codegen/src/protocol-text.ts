import { capitalised } from '@crashstop/core';
import type { ProtocolModel } from '@crashstop/language';
import { definitionLines, definitionOf } from './definition.js';
import { machineOf, type Machine } from './machine.js';
import type { ModuleScope } from './scope.js';
import { StateTypes } from './state-types.js';
import { declaration, docComment, identifier, indent, isIdentifier, propertyKey, quote, union } from './typescript.js';
import { nameGroups, partyDocs, protocolDoc } from './wording.js';

/** A protocol's declarations: those for people to read, and those for the compiler and the runtime. */
export function protocolText(
  scope: ModuleScope,
  model: ProtocolModel,
  constant: string,
): { api: string[]; data: string[] } {
  const machine = machineOf(model);
  const prefix = capitalised(model.name);
  const claim = (suffix: string): string => scope.claim(identifier(prefix + suffix));
  const parties = machine.parties.map((party) => {
    const types = new StateTypes(scope, machine, party, prefix, nameGroups(model, machine, party));
    return { ...party, types, docs: partyDocs(model, party) };
  });

  const opaque = opaqueFields(scope, machine);
  const opaqueName = opaque.length > 0 ? claim('Payloads') : undefined;
  const playable = (kind: string, ...types: string[]): string =>
    `${scope.runtime(kind)}<${[...types, ...(opaqueName ? [opaqueName] : [])].join(', ')}>`;
  const helpers = opaqueName
    ? [
        [
          ...docComment('The opaque types, by the names that `schemas` takes.'),
          `export interface ${opaqueName} {`,
          ...indent(opaque),
          '}',
        ],
      ]
    : [];
  const fields = parties.flatMap(({ name, isFamily, roles, types, docs }) => {
    const field = (key: string, type: string): string => `readonly ${propertyKey(key)}: ${type};`;
    const doc = docComment(...docs);
    if (!isFamily) return [...doc, field(name, playable('Role', types.start))];
    const member = claim(`${capitalised(name)}Name`);
    helpers.push(
      union(
        `export type ${member} =`,
        roles.map((role) => quote(role.name)),
      ),
    );
    return [
      ...doc,
      field(name, playable('Family', member, types.start)),
      ...roles.map((role) => field(role.name, playable('Role', types.typeAt([role.start])))),
    ];
  });
  const rolesName = claim('Roles');
  const doc = docComment(protocolDoc(model));

  const isRenamed = constant !== model.name && isIdentifier(model.name);
  const value = [
    '// prettier-ignore',
    ...doc,
    `${isRenamed ? '' : 'export '}const ${constant}: ${rolesName} = ${scope.runtime('defineProtocol')}({`,
    ...indent(definitionLines(definitionOf(model, machine))),
    '});',
    ...(isRenamed ? [`export { ${constant} as ${model.name} };`] : []),
  ];
  return {
    api: [
      declaration([...doc, `export interface ${rolesName} {`, ...indent(fields), '}']),
      ...helpers.map(declaration),
      ...parties.flatMap(({ types, docs }) => types.declarations(docs)),
    ],
    data: [...parties.flatMap(({ types }) => types.tables()), value.join('\n')],
  };
}

function opaqueFields(scope: ModuleScope, { nodes }: Machine): string[] {
  const payloads = nodes.flatMap((node) => (node.kind === 'end' ? [] : node.branches.flatMap((each) => each.payloads)));
  const fields = payloads.flatMap((payload) =>
    payload.kind === 'opaque' ? `${propertyKey(payload.name)}: ${scope.typeOf(payload)};` : [],
  );
  return [...new Set(fields)];
}
