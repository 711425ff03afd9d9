import type { ProtocolParams, TraceParams } from '@crashstop/server/protocol';
import { QuickPickItemKind, Uri, window, workspace, type QuickPickItem } from 'vscode';
import { withoutIcons } from '../labels.js';
import type { Server } from '../server.js';
import { check } from './check.js';
import { walkTrace } from './walk-trace.js';

type Item = QuickPickItem & { readonly run?: TraceParams };

const CHECK_AGAIN: Item = { label: '$(check-all) Check again', alwaysShow: true };

/** Lists the verdicts on a protocol or on a whole file, and walks through the run of the one that is picked. */
export async function showVerdicts(server: Server, subject?: ProtocolParams | Uri): Promise<void> {
  const params = subject instanceof Uri ? { uri: subject.toString() } : subject;
  const uri = params?.uri ?? window.activeTextEditor?.document.uri.toString();
  const items = itemsOf(server, uri, subject instanceof Uri ? undefined : subject?.protocol);
  const picked = await window.showQuickPick([...items, { label: '', kind: QuickPickItemKind.Separator }, CHECK_AGAIN], {
    title: 'Verdicts',
    placeHolder: items.some(({ run }) => run) ? 'Pick a verdict that has a run, to walk through it' : undefined,
  });
  if (picked === CHECK_AGAIN) await check(server, uri);
  else if (picked?.run) await walkTrace(server, picked.run);
}

/** For the command palette, which names no run. */
export async function pickRun(server: Server): Promise<TraceParams | undefined> {
  const items = itemsOf(server, window.activeTextEditor?.document.uri.toString())
    .filter(({ run }) => run)
    .map((item) => ({ ...item, description: withoutIcons(item.run?.protocol ?? '') }));
  if (items.length === 0) void window.showInformationMessage('No verdict on this text has a run to walk through.');
  return (items.length > 1 ? await window.showQuickPick(items) : items[0])?.run;
}

function itemsOf(server: Server, uri: string | undefined, only?: string): Item[] {
  const document = workspace.textDocuments.find((open) => open.uri.toString() === uri);
  if (!uri || !document) return [];
  const protocols = server.summaryOf(document)?.protocols.filter(({ name }) => name === (only ?? name)) ?? [];
  return protocols.flatMap(({ name: protocol, lines, notes }): Item[] => [
    { label: protocol, kind: QuickPickItemKind.Separator },
    ...lines.map(({ text, meaning, claim, hasRun }) => ({
      label: withoutIcons(text),
      description: hasRun ? '$(debug-step-over) has a run' : undefined,
      detail: meaning && withoutIcons(meaning),
      run: hasRun ? { uri, protocol, ...claim } : undefined,
    })),
    // A row is cut off at its end, so a note takes as many as it needs.
    ...notes
      .flatMap((note) => [...note.matchAll(/(\S.{0,70})(?:\s|$)|\S+/g)])
      .map(({ 0: row, index }) => ({ label: `$(${index === 0 ? 'info' : 'blank'}) ${withoutIcons(row.trim())}` })),
  ]);
}
