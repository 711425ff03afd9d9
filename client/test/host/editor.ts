import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import {
  commands,
  DiagnosticSeverity,
  languages,
  Range,
  Uri,
  window,
  workspace,
  WorkspaceEdit,
  type CodeAction,
  type CodeLens,
  type Hover,
  type MarkdownString,
  type TextDocument,
} from 'vscode';

const PATIENCE_MS = 60_000;

/** Retries until the assertions in `attempt` pass: the server answers in its own time. */
export async function eventually<T>(attempt: () => T | PromiseLike<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(100);
    }
  }
}

export function uriOf(path: string) {
  return Uri.joinPath(workspace.workspaceFolders[0].uri, path);
}

export async function open(path: string) {
  return (await window.showTextDocument(uriOf(path), { preview: false })).document;
}

export async function write(path: string, text: string) {
  await workspace.fs.writeFile(uriOf(path), Buffer.from(text));
}

export async function create(path: string, text: string) {
  await write(path, text);
  return open(path);
}

export async function closeAll() {
  for (const document of workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
    await window.showTextDocument(document);
    await commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
  }
  await commands.executeCommand('workbench.action.closeAllEditors');
}

/** Where `text` first stands in the document. */
export function rangeOf(document: TextDocument, text: string) {
  const offset = document.getText().indexOf(text);
  if (offset < 0) throw new Error(`The document has no ${JSON.stringify(text)}:\n${document.getText()}`);
  return new Range(document.positionAt(offset), document.positionAt(offset + text.length));
}

export async function replace(document: TextDocument, text: string, replacement: string) {
  const edit = new WorkspaceEdit();
  edit.replace(document.uri, rangeOf(document, text), replacement);
  await workspace.applyEdit(edit);
}

export function problemsOf({ uri }: TextDocument) {
  return languages
    .getDiagnostics(uri)
    .filter(({ severity }) => severity <= DiagnosticSeverity.Warning)
    .map((problem) => ({ ...problem, code: typeof problem.code === 'object' ? problem.code.value : problem.code }));
}

export function hasProblems(document: TextDocument, ...codes: string[]) {
  return eventually(() =>
    assert.deepEqual(
      problemsOf(document).map(({ code }) => code),
      codes,
    ),
  );
}

/** The command of the lens with this title, once there is one. */
export function hasLens({ uri }: TextDocument, title: RegExp) {
  return eventually(async () => {
    const lenses = (await commands.executeCommand<CodeLens[]>('vscode.executeCodeLensProvider', uri)).map(
      ({ command }) => command,
    );
    return (
      lenses.find((lens) => title.test(lens.title)) ??
      assert.fail(`No ${title} among ${lenses.map((lens) => lens.title)}`)
    );
  });
}

export async function hoverAt({ uri }: TextDocument, { start }: Range) {
  const hovers = await commands.executeCommand<Hover[]>('vscode.executeHoverProvider', uri, start);
  return hovers.flatMap(({ contents }) => contents.map((content) => (content as MarkdownString).value)).join('\n');
}

export function quickFixesAt({ uri }: TextDocument, range: Range) {
  return commands.executeCommand<CodeAction[]>('vscode.executeCodeActionProvider', uri, range, 'quickfix', 20);
}
