import {
  compactProtocol,
  DEFAULT_REQUIRED,
  PROPERTIES,
  STANDARD_PROPERTIES,
  type NodeId,
  type Property,
  type Protocol,
} from '@crashstop/core';
import { UriUtils } from 'langium';
import type { Location } from 'vscode-languageserver-types';
import type { RuleSite } from '../expansion/rules.js';
import * as ast from '../generated/ast.js';
import type { MpstTypes } from '../lowering/mpst-types.js';
import type { GlobalModel } from '../lowering/protocol-lowering.js';
import type { Site } from '../lowering/sites.js';
import { isGlobal } from '../names/declarations.js';
import { locate } from '../problems/problem.js';
import { fileOf } from '../source/source-file.js';

/** A protocol that can be checked, with the way back from its nodes to the source. */
export interface ProtocolModel {
  readonly name: string;
  /** An mpstk file is one protocol as a whole. */
  readonly declaration: ast.ProtocolDeclaration | ast.MpstkFile;
  /** Its name, or the first word of an mpstk file. */
  readonly location: Location;
  readonly isGlobal: boolean;
  readonly required: readonly Property[];
  /** The required properties, and those that are shown anyway. */
  readonly checked: readonly Property[];
  /** Self-contained, and the same whatever the layout, the comments and the rest of the file. */
  readonly protocol: Protocol;
  /** The constants that it depends on, with the values that it was expanded for. */
  readonly constants: ReadonlyMap<string, number>;
  /** The members of each family. */
  readonly families: ReadonlyMap<string, readonly string[]>;
  /** In the order of `protocol.rules`. */
  readonly rules: readonly RuleSite[];
  /** For a global protocol in Scribble's notation. Its endpoint payloads are nodes of the file's graph. */
  readonly global?: GlobalModel;
  sitesOf(node: NodeId): readonly Site[];
  /** `Protocol@Name`, for the node of an endpoint payload that was written so. */
  nameOf(node: NodeId): string | undefined;
}

export function protocolModel(
  declaration: ProtocolModel['declaration'],
  inStore: Protocol,
  store: MpstTypes,
): ProtocolModel {
  const { protocol, originalIds } = compactProtocol(inStore);
  const lowering = ast.isProtocolDeclaration(declaration) ? store.loweringOf(declaration) : undefined;
  const header = describe(declaration);
  return {
    ...header,
    checked: PROPERTIES.filter(
      (property) => STANDARD_PROPERTIES.includes(property) || header.required.includes(property),
    ),
    declaration,
    protocol,
    constants: lowering ? store.constantsOf(lowering.protocol) : new Map(),
    families: lowering?.families ?? new Map(),
    rules: lowering?.ruleSites ?? [],
    global: lowering?.global,
    sitesOf: (node) => store.sites[originalIds[node]] ?? [],
    nameOf: (node) => store.names.get(originalIds[node]),
  };
}

function describe(
  declaration: ProtocolModel['declaration'],
): Pick<ProtocolModel, 'name' | 'location' | 'isGlobal' | 'required'> {
  if (ast.isMpstkFile(declaration)) {
    const { uri, textDocument, tokens } = fileOf(declaration);
    const [start, end] = [0, tokens[0].image.length].map((offset) =>
      textDocument.positionAt(tokens[0].startOffset + offset),
    );
    return {
      name: UriUtils.basename(uri).replace(/\.[^.]*$/, ''),
      location: { uri: textDocument.uri, range: { start, end } },
      isGlobal: declaration.global !== undefined,
      required: DEFAULT_REQUIRED,
    };
  }
  const ensured = declaration.ensures.map(({ property }) => property);
  return {
    name: declaration.name,
    location: locate({ node: declaration, property: 'name' }),
    isGlobal: isGlobal(declaration),
    required:
      ensured.length === 0
        ? DEFAULT_REQUIRED
        : PROPERTIES.filter((property) => property === 'safe' || ensured.includes(property)),
  };
}
