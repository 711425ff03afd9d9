import assert from 'node:assert/strict';
import type { WorkspaceEdit } from 'vscode-languageserver';
import { useEditor } from '../support/editor.js';

describe('moving a file', () => {
  const editor = useEditor();
  const move = (oldUri: string, name: string) =>
    editor().request<WorkspaceEdit | null>('workspace/willRenameFiles', {
      files: [{ oldUri, newUri: oldUri.replace(/[^/]*$/, name) }],
    });

  it('updates the imports that name it, in closed files too', async () => {
    assert.ok(editor().server.workspace?.fileOperations?.willRename && editor().server.workspace?.workspaceFolders);
    const library = editor().write('lib.mpst', 'type T;');
    const user = editor().write('user.mpst', 'import "./lib.mpst";');
    const edit = await move(library, 'types/all.mpst');
    assert.deepEqual(Object.keys(edit?.changes ?? {}), [user]);
    assert.match(edit?.changes?.[user][0].newText ?? '', /\.\/types\/all\.mpst/);
    assert.equal(await move(user, 'renamed.mpst'), null);
  });
});
