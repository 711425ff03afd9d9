import type { Verdict } from '@crashstop/core';
import {
  countOf,
  describeQueues,
  describeRuleVerdict,
  describeVerdict,
  listOf,
  resultOfRule,
  verdictNotes,
} from '@crashstop/language';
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

function verdictLine(path: string, protocol: CheckedProtocol): string {
  const { bold, dim } = coloursFor(process.stdout);
  const { model, result } = protocol;
  const about = [path, describeQueues(model.protocol), countOf(result.states, 'state')].filter((part) => part !== '');
  const lines = [
    `${bold(printable(model.name))} ${dim(printable(`(${about.join(', ')})`))}`,
    propertyVerdicts(protocol).join('  '),
    ruleVerdicts(protocol).join('  '),
    ...verdictNotes(protocol).map(printable),
  ];
  return `${lines.filter((line) => line !== '').join('\n  ')}\n\n`;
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
