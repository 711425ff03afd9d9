import {
  OverviewRulerLane,
  Range,
  Selection,
  TabInputText,
  TextEditorRevealType,
  ThemeColor,
  Uri,
  ViewColumn,
  window,
  type DecorationOptions,
  type Disposable,
  type TextEditor,
} from 'vscode';
import type { Location } from 'vscode-languageclient';

export function rangeOf({ range: { start, end } }: Location): Range {
  return new Range(start.line, start.character, end.line, end.character);
}

/** Scrolls to a place in the editor group that has its file, and leaves the keyboard where it is. */
export async function reveal(location: Location, { moveCursor }: { moveCursor: boolean }): Promise<TextEditor> {
  const visible = window.visibleTextEditors.find(({ document }) => document.uri.toString() === location.uri);
  const group = window.tabGroups.all.find(({ tabs }) =>
    tabs.some(({ input }) => input instanceof TabInputText && input.uri.toString() === location.uri),
  );
  const viewColumn = group?.viewColumn ?? ViewColumn.One;
  const editor =
    visible ?? (await window.showTextDocument(Uri.parse(location.uri), { viewColumn, preserveFocus: true }));
  const range = rangeOf(location);
  if (moveCursor) editor.selection = new Selection(range.start, range.start);
  editor.revealRange(range, TextEditorRevealType.InCenterIfOutsideViewport);
  return editor;
}

export interface Mark {
  readonly location: Location;
  readonly remark: string;
}

const MAX_REMARKS_PER_LINE = 3;

/** Highlights places in whichever editors show them, with a remark at the end of each line. */
export class Highlights implements Disposable {
  private marks: readonly Mark[] = [];
  private visible = true;
  private readonly listener = window.onDidChangeVisibleTextEditors(() => this.show(this.marks));
  private readonly places = window.createTextEditorDecorationType({
    backgroundColor: new ThemeColor('editor.stackFrameHighlightBackground'),
    outline: '1px dashed',
    outlineColor: new ThemeColor('contrastActiveBorder'),
    overviewRulerColor: new ThemeColor('editorOverviewRuler.rangeHighlightForeground'),
    overviewRulerLane: OverviewRulerLane.Center,
  });
  private readonly remarks = window.createTextEditorDecorationType({
    after: { color: new ThemeColor('textLink.foreground'), fontStyle: 'italic', margin: '0 0 0 1.5em' },
  });

  show(marks: readonly Mark[]): void {
    this.marks = marks;
    for (const editor of window.visibleTextEditors) {
      const own = marks.filter(({ location }) => this.visible && location.uri === editor.document.uri.toString());
      editor.setDecorations(
        this.places,
        own.map(({ location }) => rangeOf(location)),
      );
      editor.setDecorations(this.remarks, remarksByLine(editor, own));
    }
  }

  setVisible(visible: boolean): void {
    this.visible = visible;
    this.show(this.marks);
  }

  dispose(): void {
    for (const disposable of [this.listener, this.places, this.remarks]) disposable.dispose();
  }
}

/** In a global protocol, many roles may stand on one line. */
function remarksByLine({ document }: TextEditor, marks: readonly Mark[]): DecorationOptions[] {
  const lines = new Map<number, string[]>();
  for (const { location, remark } of marks) {
    const { line } = location.range.start;
    lines.set(line, [...(lines.get(line) ?? []), remark]);
  }
  return [...lines].map(([line, remarks]) => {
    const end = document.validateRange(new Range(line, Number.MAX_SAFE_INTEGER, line, Number.MAX_SAFE_INTEGER));
    const more = remarks.length > MAX_REMARKS_PER_LINE ? [`${remarks.length - MAX_REMARKS_PER_LINE} more`] : [];
    const contentText = `◂ ${[...remarks.slice(0, MAX_REMARKS_PER_LINE), ...more].join(' · ')}`;
    return { range: end, renderOptions: { after: { contentText } } };
  });
}
