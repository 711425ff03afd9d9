import { importsAfterMoves } from '@crashstop/ide';
import { workspaceEdit } from '../edits.js';
import { workspaceFiles } from '../workspace-files.js';
import type { Handler } from './handler.js';

export const willRenameFiles: Handler = (context) => {
  const { connection, documents, client } = context;
  connection.workspace.onWillRenameFiles(async ({ files }, token) => {
    const changes = importsAfterMoves(files, await workspaceFiles(context, token, ['import', 'module']));
    return changes.size > 0 ? documents.asSpelt(workspaceEdit(changes)) : null;
  });
  if (!client.workspace?.fileOperations?.willRename) return {};
  const sources = { glob: '**/*.{mpst,scr,nuscr}', matches: 'file', options: { ignoreCase: true } } as const;
  const filters = [{ pattern: sources }, { pattern: { glob: '**', matches: 'folder' } as const }];
  return { workspace: { fileOperations: { willRename: { filters } } } };
};
