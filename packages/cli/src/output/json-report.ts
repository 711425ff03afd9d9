import { relatedPlaces, verdictNotes, type Finding } from '@crashstop/language';
import type { Diagnostic, FileReport, ProtocolReport, SourceRange } from '../api-types.js';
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
  const properties = model.checked.map((property) => {
    const outcome = result.properties[property] ?? { verdict: 'unknown' };
    const entry = { verdict: outcome.verdict, required: model.required.includes(property) };
    if (outcome.verdict !== 'fails') return [property, entry];
    const { steps, loopStart, roles } = outcome.counterexample;
    return [property, { ...entry, counterexample: { steps, loopStart, roles } }];
  });
  const { states, limit } = result;
  return {
    name: model.name,
    states,
    milliseconds: Math.round(result.milliseconds * 1000) / 1000,
    limit,
    properties: Object.fromEntries(properties),
    notes: verdictNotes({ model, result }),
  };
}
