import { rangeOfSpan, textEditsOf, type NameOccurrence, type Replacement } from '@crashstop/ide';
import type { SourceFile } from '@crashstop/language';
import { TextEdit, type Location, type WorkspaceEdit } from 'vscode-languageserver';

/** The edit that gives a file a new text. It spans only the lines from the first change to the last. */
export function replacementEdit({ textDocument }: SourceFile, text: string): WorkspaceEdit {
  const [before, after] = [textDocument.getText(), text].map(
    (whole) => whole.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [],
  );
  const shared = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shared && before[head] === after[head]) head++;
  while (head + tail < shared && before[before.length - 1 - tail] === after[after.length - 1 - tail]) tail++;
  const startOfLine = (line: number): TextEdit['range']['start'] =>
    textDocument.positionAt(textDocument.offsetAt({ line, character: 0 }));
  const range = { start: startOfLine(head), end: startOfLine(before.length - tail) };
  return {
    changes: { [textDocument.uri]: [TextEdit.replace(range, after.slice(head, after.length - tail).join(''))] },
  };
}

export function workspaceEdit(changes: Iterable<readonly [SourceFile, readonly Replacement[]]>): WorkspaceEdit {
  return {
    changes: Object.fromEntries(
      [...changes].map(([file, replacements]) => [file.textDocument.uri, textEditsOf(file, replacements)]),
    ),
  };
}

export function locationOf(occurrence: NameOccurrence): Location {
  return { uri: occurrence.file.textDocument.uri, range: rangeOfSpan(occurrence.file, occurrence) };
}
