import { commands, Uri, window, type CodeLens, type Disposable } from 'vscode';

/**
 * Registers a command that code lenses call with an argument. From the palette or a menu there is none, so the user
 * picks among the active file's lenses for this command; `whenNone` is shown if it has none.
 */
export function registerLensCommand<Argument>(
  id: string,
  whenNone: string,
  run: (argument: Argument) => Promise<void>,
): Disposable {
  return commands.registerCommand(id, async (given?: Argument | Uri) => {
    const argument =
      given === undefined || given instanceof Uri ? await pickLens<Argument>(id, whenNone, given as Uri) : given;
    if (argument) await run(argument);
  });
}

async function pickLens<Argument>(
  id: string,
  whenNone: string,
  uri = window.activeTextEditor?.document.uri,
): Promise<Argument | undefined> {
  const editor = window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri?.toString());
  const lenses = editor ? await commands.executeCommand<CodeLens[]>('vscode.executeCodeLensProvider', uri) : [];
  const items = lenses.flatMap(({ command, range }) =>
    command?.command === id
      ? [{ label: command.title, description: editor?.document.lineAt(range.start.line).text.trim(), command }]
      : [],
  );
  if (items.length === 0) void window.showInformationMessage(whenNone);
  const picked = items.length > 1 ? await window.showQuickPick(items, { matchOnDescription: true }) : items[0];
  return picked?.command.arguments?.[0];
}
