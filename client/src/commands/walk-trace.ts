import {
  SHOW_VIEW_COMMAND,
  TRACE_REQUEST,
  type SceneParams,
  type TraceParams,
  type TraceResult,
} from '@crashstop/server/protocol';
import { commands, QuickPickItemKind, window, type QuickPickItem } from 'vscode';
import { withoutIcons } from '../labels.js';
import type { Server } from '../server.js';
import { Highlights, reveal, type Mark } from '../source.js';
import { tick } from '../walkthrough.js';

type Item = QuickPickItem & { readonly mark?: Mark };

const DIAGRAM: Item = { label: '$(type-hierarchy-sub) Show as a sequence diagram', alwaysShow: true };

/** Lists the steps of a counterexample or a witness, and shows each in the source as the user moves over it. */
export async function walkTrace(server: Server, params: TraceParams): Promise<void> {
  const trace = await server.request<TraceResult | null>(TRACE_REQUEST, params);
  if (!trace) {
    void window.showInformationMessage('This run is out of date. Check the file again.');
    return;
  }
  tick('trace');
  const highlights = new Highlights();
  const picked = await window.showQuickPick(itemsOf(trace), {
    title: trace.title,
    placeHolder: 'Up and Down walk through the run; Enter goes to the statement',
    onDidSelectItem: ({ mark }: Item) => {
      highlights.show(mark ? [mark] : []);
      if (mark) void reveal(mark.location, { moveCursor: false });
    },
  });
  highlights.dispose();

  if (picked?.mark) {
    const { document, viewColumn } = await reveal(picked.mark.location, { moveCursor: true });
    await window.showTextDocument(document, viewColumn);
  } else if (picked === DIAGRAM) {
    const { uri, ...claim } = params;
    await commands.executeCommand(SHOW_VIEW_COMMAND, {
      uri,
      subject: { kind: 'trace', ...claim },
    } satisfies SceneParams);
  }
}

function itemsOf({ steps, loopStart, cause, fault, isWitness }: TraceResult): Item[] {
  const separator = (label: string): Item => ({ label, kind: QuickPickItemKind.Separator });
  const [problem, ...advice] = cause.split(/(?<=\.) /);
  return [
    ...steps.flatMap(({ text, location }, index): Item[] => [
      ...(index === loopStart ? [separator('repeats for ever from here')] : []),
      { label: withoutIcons(`${index + 1}. ${text}`), mark: { location, remark: `${index + 1}. ${text}` } },
    ]),
    separator(''),
    {
      label: `$(${isWitness ? 'pass' : 'error'}) ${withoutIcons(problem)}`,
      detail: withoutIcons(advice.join(' ')),
      mark: { location: fault, remark: problem },
    },
    DIAGRAM,
  ];
}
