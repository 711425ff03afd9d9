import { Uri, ViewColumn, window, workspace } from 'vscode';

/** Opens an untitled copy, so that it can be edited freely. */
export async function openSample(extension: Uri): Promise<void> {
  const content = new TextDecoder().decode(await workspace.fs.readFile(Uri.joinPath(extension, 'dist/sample.mpst')));
  const document = await workspace.openTextDocument({ language: 'mpst', content });
  await window.showTextDocument(
    document,
    window.tabGroups.activeTabGroup.activeTab ? ViewColumn.Beside : ViewColumn.Active,
  );
}
