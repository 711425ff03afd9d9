import type { Counterexample, Limit, Property, Verdict } from '@crashstop/core';
import { relatedPlaces, type Finding, type Severity } from '@crashstop/language';
import type { CheckedFile, CheckedProtocol } from '../check-files.js';
import { displayPath } from './findings.js';

/** Lines and columns count from 1. Columns count UTF-16 code units, as editors do, and the end is exclusive. */
export interface JsonRange {
  readonly start: { readonly line: number; readonly column: number };
  readonly end: { readonly line: number; readonly column: number };
}

export interface JsonDiagnostic {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  readonly range: JsonRange;
  /** If the checker found it: every property that this one cause breaks. */
  readonly breaks?: readonly Property[];
  /** The steps of its trace, if it has one, then other places that play a part. */
  readonly related: readonly { readonly file: string; readonly message: string; readonly range: JsonRange }[];
}

export interface JsonProtocol {
  readonly name: string;
  readonly states: number;
  readonly milliseconds: number;
  readonly limit: Limit | null;
  readonly properties: Partial<Record<Property, { readonly verdict: Verdict; readonly required: boolean; readonly counterexample?: Counterexample }>>;
}

export interface JsonFile {
  readonly file: string;
  readonly diagnostics: readonly JsonDiagnostic[];
  readonly protocols: readonly JsonProtocol[];
}

export function toJsonReport(files: readonly CheckedFile[]): { version: 1; files: JsonFile[] } {
  return { version: 1, files: files.map(toJsonFile) };
}

export function toJsonFile({ path, file, findings, protocols }: CheckedFile): JsonFile {
  const diagnostics = findings.map((finding): JsonDiagnostic => {
    const { severity, code, message, location } = finding;
    const related = relatedPlaces(finding).map((place) => ({ file: displayPath(path, file, place.location.uri), message: place.message, range: toJsonRange(place.location) }));
    return { severity, code, message, range: toJsonRange(location), ...(finding.failure && { breaks: finding.failure.properties }), related };
  });
  return { file: path, diagnostics, protocols: protocols.map(toJsonProtocol) };
}

export function toJsonRange({ range: { start, end } }: Finding['location']): JsonRange {
  return { start: { line: start.line + 1, column: start.character + 1 }, end: { line: end.line + 1, column: end.character + 1 } };
}

function toJsonProtocol({ model, result }: CheckedProtocol): JsonProtocol {
  const properties = model.checked.map((property) => {
    const outcome = result.properties[property] ?? { verdict: 'unknown' };
    const entry = { verdict: outcome.verdict, required: model.required.includes(property) };
    if (outcome.verdict !== 'fails') return [property, entry];
    const { steps, loopStart, roles } = outcome.counterexample;
    return [property, { ...entry, counterexample: { steps, loopStart, roles } }];
  });
  const { states, limit } = result;
  return { name: model.name, states, milliseconds: Math.round(result.milliseconds * 1000) / 1000, limit, properties: Object.fromEntries(properties) };
}
