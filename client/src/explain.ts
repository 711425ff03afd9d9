import { commands, Uri, type Diagnostic } from 'vscode';

export const EXPLAIN_COMMAND = 'crashstop.explain';

/** The server links each code to a heading of its Markdown manual. VS Code would open that as source, at the top. */
export function linkToPreview({ code }: Diagnostic): void {
  if (typeof code !== 'object') return;
  code.target = Uri.from({ scheme: 'command', path: EXPLAIN_COMMAND, query: JSON.stringify([code.value]) });
}

export async function explain(extension: Uri, code: string): Promise<void> {
  const entry = Uri.joinPath(extension, 'dist/diagnostics.md').with({ fragment: code });
  await commands.executeCommand('markdown.showPreviewToSide', entry);
}
