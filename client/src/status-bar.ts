import { CHECK_COMMAND, SHOW_VERDICTS_COMMAND, type FileSummary, type VerdictState } from '@crashstop/server/protocol';
import { Disposable, StatusBarAlignment, ThemeColor, window, workspace, type TextDocument } from 'vscode';
import type { Server } from './server.js';
import { tick } from './walkthrough.js';

interface Look {
  readonly icon: string;
  readonly words: string;
  readonly command: string;
  readonly background?: string;
}

const LOOKS: Readonly<Record<VerdictState, Look>> = {
  checking: { icon: 'sync~spin', words: 'checking', command: CHECK_COMMAND },
  holds: { icon: 'pass', words: 'holds', command: SHOW_VERDICTS_COMMAND },
  fails: { icon: 'error', words: 'fails', command: SHOW_VERDICTS_COMMAND, background: 'errorBackground' },
  unknown: { icon: 'question', words: 'unknown', command: SHOW_VERDICTS_COMMAND, background: 'warningBackground' },
  stale: { icon: 'history', words: 'stale', command: CHECK_COMMAND },
  unchecked: { icon: 'circle-large', words: 'not checked', command: CHECK_COMMAND },
  errors: { icon: 'warning', words: 'has errors', command: 'workbench.actions.view.problems' },
};

/** Shows the verdict on the file that is being edited. */
export function showStatus(server: Server): Disposable {
  const item = window.createStatusBarItem('verdict', StatusBarAlignment.Left);
  item.name = 'crashstop verdict';
  const failed = new WeakSet<TextDocument>();
  let document: TextDocument | undefined;
  const update = (): void => {
    // While the protocol view has the focus, the file beside it is still the one in question.
    const isVisible = window.visibleTextEditors.some((editor) => editor.document === document);
    document = window.activeTextEditor?.document ?? (isVisible ? document : undefined);
    const summary = document && server.summaryOf(document);
    if (!document || !summary) return item.hide();
    const { icon, words, command, background } = LOOKS[summary.state];
    item.text = [`$(${icon}) crashstop:`, words, summary.proviso].filter(Boolean).join(' ');
    item.tooltip = tooltipOf(summary);
    item.command = { title: words, command, arguments: command.startsWith('crashstop.') ? [document.uri] : [] };
    item.backgroundColor = background && new ThemeColor(`statusBarItem.${background}`);
    item.show();
    if (summary.state === 'fails') failed.add(document);
    if (summary.state === 'holds' && failed.delete(document)) tick('fix');
  };
  return Disposable.from(
    item,
    server.onUpdated(update),
    server.onStopped(update),
    window.onDidChangeActiveTextEditor(update),
    window.onDidChangeVisibleTextEditors(update),
    workspace.onDidCloseTextDocument(update),
    workspace.onDidChangeTextDocument((event) => event.document === document && update()),
  );
}

function tooltipOf({ protocols }: FileSummary): string {
  return protocols
    .map(({ name, lines, notes }) => [name, ...lines.map(({ text }) => text), ...notes].join('\n'))
    .join('\n\n');
}
