import type { Verdict } from '@crashstop/core';
import {
  countOf,
  describeQueues,
  describeRuleVerdict,
  describeSize,
  describeVerdict,
  isError,
  listOf,
  resultOfRule,
  verdictNotes,
} from '@crashstop/language';
import type { CheckedFile, CheckedProtocol } from '../check-files.js';
import { findingsToText } from './findings.js';
import { coloursFor, printable, widthOf } from './terminal.js';

export function fileToText({ path, file, findings, protocols, sizes }: CheckedFile): string {
  const verdicts = [...new Set(protocols.map(({ model }) => model.name))].map((name) => {
    const [first, ...others] = protocols.filter(({ model }) => model.name === name);
    const isAtEachSize = sizes?.every((each) => protocolIn(each.checked, name));
    return sizes && (others.length > 0 || !isAtEachSize) ? verdictTable(path, name, sizes) : verdictLines(path, first);
  });
  return (
    findingsToText(path, file, findings, process.stdout) + verdicts.map((lines) => `${lines.join('\n  ')}\n\n`).join('')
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

function verdictLines(path: string, protocol: CheckedProtocol): string[] {
  const { model, result } = protocol;
  return [
    heading(model.name, [path, describeSize(model), describeQueues(model.protocol), countOf(result.states, 'state')]),
    propertyVerdicts(protocol).join('  '),
    ruleVerdicts(protocol).join('  '),
    ...verdictNotes(protocol).map(printable),
  ].filter((line) => line !== '');
}

/** A row for each size, in columns. */
function verdictTable(path: string, name: string, sizes: NonNullable<CheckedFile['sizes']>): string[] {
  const { dim, red, yellow } = coloursFor(process.stdout);
  const rows = sizes.map(({ size, checked }) => {
    const label = printable(describeSize({ constants: size }));
    const protocol = protocolIn(checked, name);
    if (!protocol) {
      const error = checked.findings.find(isError);
      return [label, error ? red(`not checked: error[${error.code}]`) : yellow('not checked: time ran out')];
    }
    const about = [describeQueues(protocol.model.protocol), countOf(protocol.result.states, 'state')];
    return [label, ...propertyVerdicts(protocol), ...ruleVerdicts(protocol), dim(inParentheses(about))];
  });
  const widestIn = (column: number): number =>
    Math.max(...rows.map((row) => (column + 1 < row.length ? widthOf(row[column]) : 0)));
  const widths = Array.from({ length: Math.max(...rows.map(({ length }) => length)) }, (_, column) => widestIn(column));
  const padded = (cell: string, column: number): string =>
    cell + ' '.repeat(Math.max(0, widths[column] - widthOf(cell)));
  return [
    heading(name, [path]),
    ...rows.flatMap((row, index) => {
      const protocol = protocolIn(sizes[index].checked, name);
      return [
        row.map(padded).join('  ').trimEnd(),
        ...(protocol ? verdictNotes(protocol) : []).map((note) => `  ${printable(note)}`),
      ];
    }),
  ];
}

function protocolIn({ protocols }: CheckedFile, name: string): CheckedProtocol | undefined {
  return protocols.find(({ model }) => model.name === name);
}

function heading(name: string, about: readonly string[]): string {
  const { bold, dim } = coloursFor(process.stdout);
  return `${bold(printable(name))} ${dim(printable(inParentheses(about)))}`;
}

function inParentheses(parts: readonly string[]): string {
  return `(${parts.filter((part) => part !== '').join(', ')})`;
}

function propertyVerdicts({ model, result }: CheckedProtocol): string[] {
  return model.checked.map((property) =>
    painted(
      describeVerdict(model, result, property),
      result.properties[property]?.verdict,
      model.required.includes(property),
    ),
  );
}

function ruleVerdicts({ model, result }: CheckedProtocol): string[] {
  return (model.protocol.rules ?? []).map(({ name }) =>
    painted(printable(describeRuleVerdict(result, name)), resultOfRule(result, name).verdict, true),
  );
}

function painted(text: string, verdict: Verdict | undefined, isRequired: boolean): string {
  const { green, dim, red, yellow } = coloursFor(process.stdout);
  if (verdict === 'holds') return green(text);
  if (!isRequired) return dim(text);
  return verdict === 'fails' ? red(text) : yellow(text);
}
