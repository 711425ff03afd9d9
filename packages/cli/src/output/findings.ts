import { relative } from 'node:path';
import { describeBroken, shownSteps, type Finding, type Severity, type SourceFile } from '@crashstop/language';
import { pathOfUri } from '@crashstop/language/node';
import { coloursFor, printable, widthOf, type Colours } from './terminal.js';

type Location = Finding['location'];

/** Characters shown on each side of a place in a very long line. */
const EXCERPT_REACH = 100;

/** The path to print for a place: `path` for the file itself, and for an import its path from here. */
export function displayPath(path: string, file: SourceFile, uri: string): string {
  return uri === file.textDocument.uri ? path : relative('.', pathOfUri(uri) ?? uri);
}

/** Each finding with its source line and its trace, coloured if `stream` is a terminal. */
export function findingsToText(
  path: string,
  file: SourceFile,
  findings: readonly Finding[],
  stream: NodeJS.WriteStream,
): string {
  const colours = coloursFor(stream);
  const place = ({ uri, range: { start } }: Location): string =>
    printable(`${displayPath(path, file, uri)}:${start.line + 1}:${start.character + 1}`);
  return findings
    .map((finding) => {
      const paint = paintFor(finding.severity, colours);
      const lines = [
        `${colours.bold(place(finding.location))}: ${paint(`${finding.severity}[${finding.code}]`)}: ${printable(finding.message)}`,
        ...excerpt(file, finding.location, paint, colours),
        ...(finding.related ?? []).map(
          ({ location, message }) => `  ${colours.dim(`${place(location)}:`)} ${printable(message)}`,
        ),
        ...trace(finding, (location) => colours.dim(place(location))),
      ];
      return `${lines.join('\n')}\n\n`;
    })
    .join('');
}

function paintFor(severity: Severity, colours: Colours): (text: string) => string {
  return severity === 'error' ? colours.red : severity === 'warning' ? colours.yellow : colours.cyan;
}

function excerpt(
  { textDocument }: SourceFile,
  { range: { start, end } }: Location,
  paint: (text: string) => string,
  colours: Colours,
): string[] {
  if (textDocument.getText() === '') return [];
  const line = textDocument
    .getText({ start: { line: start.line, character: 0 }, end: { line: start.line + 1, character: 0 } })
    .trimEnd();
  const from = Math.max(0, start.character - EXCERPT_REACH);
  const to = Math.min(end.line === start.line ? end.character : line.length, start.character + EXCERPT_REACH);
  const show = (text: string): string => printable(text).replaceAll('\t', '    ');
  const before = (from > 0 ? '…' : '') + show(line.slice(from, start.character));
  const marked = show(line.slice(start.character, to));
  const after = show(line.slice(to, to + EXCERPT_REACH)) + (line.length > to + EXCERPT_REACH ? '…' : '');
  const number = String(start.line + 1);
  return [
    `  ${colours.dim(`${number} |`)} ${before}${marked}${after}`,
    `  ${colours.dim(`${' '.repeat(number.length)} |`)} ${' '.repeat(widthOf(before))}${paint('^'.repeat(Math.max(1, widthOf(marked))))}`,
  ];
}

function trace({ failure }: Finding, place: (location: Location) => string): string[] {
  if (!failure) return [];
  const steps = shownSteps(failure.explanation).map((step) => ({
    ...step,
    text: printable(`${step.number}. ${step.text}`),
  }));
  const width = Math.min(60, Math.max(0, ...steps.map(({ text }) => widthOf(text))));
  const heading = `  This breaks ${printable(describeBroken(failure))}`;
  if (steps.length === 0) return failure.properties.length > 0 ? [`${heading}, from the very start.`] : [];
  return [
    `${heading}. ${steps[0].number > 1 ? 'The end of a' : 'A'} run that shows it:`,
    ...steps.flatMap(({ text, location, loops }, index) => [
      ...(loops && !steps[index - 1]?.loops ? ['  This loop repeats for ever:'] : []),
      `    ${text}${' '.repeat(Math.max(0, width - widthOf(text)))}  ${place(location)}`,
    ]),
  ];
}
