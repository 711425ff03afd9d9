import type { Counterexample, RuleResult } from '@crashstop/core';
import { relatedPlaces, resultOfRule, verdictNotes, type Finding } from '@crashstop/language';
import type { Diagnostic, FileReport, ProtocolReport, RuleReport, Run, SourceRange } from '../api-types.js';
import type { CheckedFile, CheckedProtocol } from '../check-files.js';
import { displayPath } from './findings.js';

export function toJsonReport(files: readonly CheckedFile[]): { version: 1; files: FileReport[] } {
  return { version: 1, files: files.map(toJsonFile) };
}

export function toJsonFile({ path, file, findings, protocols }: CheckedFile): FileReport {
  const diagnostics = findings.map((finding): Diagnostic => {
    const { severity, code, message, location } = finding;
    const related = relatedPlaces(finding).map((place) => ({
      file: displayPath(path, file, place.location.uri),
      message: place.message,
      range: toJsonRange(place.location),
    }));
    return {
      severity,
      code,
      message,
      range: toJsonRange(location),
      ...(finding.failure && { breaks: finding.failure.properties }),
      ...(finding.failure?.rules.length ? { rule: finding.failure.rules[0] } : {}),
      related,
    };
  });
  return { file: path, diagnostics, protocols: protocols.map(toJsonProtocol) };
}

export function toJsonRange({ range: { start, end } }: Finding['location']): SourceRange {
  return {
    start: { line: start.line + 1, column: start.character + 1 },
    end: { line: end.line + 1, column: end.character + 1 },
  };
}

function toJsonProtocol({ model, result }: CheckedProtocol): ProtocolReport {
  const properties = model.checked.map((property) => [
    property,
    toJsonVerdict(result.properties[property] ?? { verdict: 'unknown' }, model.required.includes(property)),
  ]);
  const rules = (model.protocol.rules ?? []).map(({ name }) => [name, toJsonVerdict(resultOfRule(result, name), true)]);
  const { states, limit } = result;
  return {
    name: model.name,
    constants: Object.fromEntries(model.constants),
    states,
    milliseconds: Math.round(result.milliseconds * 1000) / 1000,
    limit,
    properties: Object.fromEntries(properties),
    rules: Object.fromEntries(rules),
    queues: model.protocol.queues ?? null,
    notes: verdictNotes({ model, result }),
  };
}

function toJsonVerdict(
  { verdict, counterexample, witness, basis }: Omit<RuleResult, 'unreached'>,
  required: boolean,
): RuleReport {
  return {
    verdict,
    required,
    ...(counterexample && { counterexample: toJsonRun(counterexample) }),
    ...(witness && { witness: toJsonRun(witness) }),
    ...(basis && { basis }),
  };
}

function toJsonRun({ steps, loopStart, roles, unread }: Counterexample): Run {
  return { steps, loopStart, roles, ...(unread && { unread: unread.map(({ from, to }) => ({ from, to })) }) };
}
