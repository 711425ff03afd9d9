import { countOf, describeVerdict, listOf, verdictNotes } from '@crashstop/language';
import type { CheckedFile, CheckedProtocol } from '../check-files.js';
import { findingsToText } from './findings.js';
import { coloursFor, printable } from './terminal.js';

export function fileToText({ path, file, findings, protocols }: CheckedFile): string {
  return (
    findingsToText(path, file, findings, process.stdout) +
    protocols.map((protocol) => verdictLine(path, protocol)).join('')
  );
}

export function summaryToText(files: readonly CheckedFile[]): string {
  const findings = files.flatMap((file) => file.findings);
  const counts = (['error', 'warning'] as const).flatMap((severity) => {
    const { length } = findings.filter((finding) => finding.severity === severity);
    return length > 0 ? [countOf(length, severity)] : [];
  });
  return `${listOf(counts) || 'No problems'} in ${countOf(files.length, 'file')}.\n`;
}

function verdictLine(path: string, { model, result }: CheckedProtocol): string {
  const colours = coloursFor(process.stdout);
  const verdicts = model.checked.map((property) => {
    const verdict = result.properties[property]?.verdict;
    const paint =
      verdict === 'holds'
        ? colours.green
        : !model.required.includes(property)
          ? colours.dim
          : verdict === 'fails'
            ? colours.red
            : colours.yellow;
    return paint(describeVerdict(model, result, property));
  });
  const notes = verdictNotes({ model, result }).map((note) => `  ${printable(note)}\n`);
  return `${colours.bold(printable(model.name))} ${colours.dim(`(${printable(path)}, ${countOf(result.states, 'state')})`)}\n  ${verdicts.join('  ')}\n${notes.join('')}\n`;
}
