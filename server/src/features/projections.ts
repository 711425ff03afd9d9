import { roleToMpst } from '@crashstop/core';
import { Command } from 'vscode-languageserver';
import type { Feature } from '../feature.js';
import {
  PROJECTION_REQUEST,
  SHOW_PROJECTION_COMMAND,
  type ProjectionParams,
  type ProjectionResult,
} from '../protocol.js';

/** A lens for each role of a global protocol, which opens that role's local type. */
export const projections: Feature = {
  register({ connection, documents }) {
    connection.onRequest(PROJECTION_REQUEST, ({ uri, protocol, role }: ProjectionParams): ProjectionResult => {
      const model = documents.analysisOf(uri)?.protocols.find(({ name }) => name === protocol);
      if (!model)
        return { text: `// ${protocol} has errors, or is gone. Its projection will be back once it is mended.\n` };
      if (!model.protocol.roles.some(({ name }) => name === role))
        return { text: `// ${protocol} has no role ${role} any more.\n` };
      return { text: `// What ${role} does in ${protocol}.\n\n${roleToMpst(model.protocol, role, protocol)}` };
    });
  },

  lenses(_, { file, protocols }) {
    return protocols
      .filter(({ isGlobal }) => isGlobal)
      .flatMap(({ name: protocol, location: { range }, protocol: { roles } }) =>
        roles.map(({ name: role }) => {
          const params: ProjectionParams = { uri: file.textDocument.uri, protocol, role };
          return { range, command: Command.create(`Project ${role}`, SHOW_PROJECTION_COMMAND, params) };
        }),
      );
  },
};
