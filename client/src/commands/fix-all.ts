import { CodeActionKind, commands, ProgressLocation, Range, window, workspace, type CodeAction } from 'vscode';

export async function fixAll(): Promise<void> {
  const document = window.activeTextEditor?.document;
  if (!document) return;
  const { uri, version, lineCount } = document;
  const [action] = await window.withProgress({ location: ProgressLocation.Window, title: 'Looking for repairs' }, () =>
    commands.executeCommand<(CodeAction | undefined)[]>(
      'vscode.executeCodeActionProvider',
      uri,
      document.validateRange(new Range(0, 0, lineCount, 0)),
      CodeActionKind.SourceFixAll.value,
      /* actions to resolve: */ 1,
    ),
  );
  if (document.version !== version) {
    void window.showWarningMessage('The file changed during the search for repairs, so none was applied.');
  } else if (action?.edit && (await workspace.applyEdit(action.edit))) {
    void window.showInformationMessage(action.title);
  } else {
    void window.showInformationMessage('Found no missing crash branch to add in this file.');
  }
}
