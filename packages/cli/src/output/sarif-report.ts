import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { assumedReliable, CODES, shownSteps, type Failure, type Finding, type Severity } from '@crashstop/language';
import type { CheckedFile } from '../check-files.js';
import { VERSION } from '../version.js';
import { displayPath } from './findings.js';
import { toJsonRange } from './json-report.js';

const LEVELS: Readonly<Record<Severity, string>> = {
  error: 'error',
  warning: 'warning',
  information: 'note',
  hint: 'note',
};

/** A SARIF 2.1.0 log, with each trace as a code flow. */
export function toSarifReport(checked: readonly CheckedFile[]): object {
  const files = checked.map((file) => ({ ...file, findings: [...file.findings, ...assumptionsOf(file)] }));
  const codes = [...new Set(files.flatMap(({ findings }) => findings.map(({ code }) => code)))];
  const rules = codes.map((id) => ({ id, shortDescription: { text: CODES[id] } }));
  const results = files.flatMap((file) =>
    file.findings.map((finding) => ({
      ruleId: finding.code,
      ruleIndex: codes.indexOf(finding.code),
      ...toResult(finding, file),
    })),
  );
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver: { name: 'crashstop', version: VERSION, rules } }, columnKind: 'utf16CodeUnits', results }],
  };
}

/** SARIF has no verdicts, so what their silence rests on is a result of its own. */
function assumptionsOf({ protocols }: CheckedFile): Finding[] {
  return protocols.flatMap(({ model }) => assumedReliable(model) ?? []);
}

function toResult(
  { severity, message, location, related = [], failure }: Finding,
  { path, file }: CheckedFile,
): object {
  const place = (at: Finding['location'], text?: string): object => {
    const { start, end } = toJsonRange(at);
    const region = { startLine: start.line, startColumn: start.column, endLine: end.line, endColumn: end.column };
    const physicalLocation = { artifactLocation: { uri: toUriReference(displayPath(path, file, at.uri)) }, region };
    return text === undefined ? { physicalLocation } : { physicalLocation, message: toMessage(text) };
  };
  const steps = failure ? shownSteps(failure.explanation) : [];
  const flow = steps.map((step) => ({
    location: place(step.location, step.text),
    nestingLevel: step.loops ? 1 : 0,
    executionOrder: step.number,
  }));
  return {
    level: LEVELS[severity],
    message: toMessage(message),
    locations: [place(location)],
    ...(failure && { properties: propertiesOf(failure) }),
    relatedLocations: related.map((other, id) => ({ id, ...place(other.location, other.message) })),
    ...(flow.length > 0 && { codeFlows: [{ threadFlows: [{ locations: flow }] }] }),
  };
}

function propertiesOf({ model, properties, rules }: Failure): object {
  return { protocol: model.name, constants: Object.fromEntries(model.constants), breaks: properties, rules };
}

/** In SARIF's plain text, brackets make links and braces make placeholders. */
function toMessage(text: string): { text: string } {
  return { text: text.replace(/\[([^\]]*)\]\(/g, '\\[$1\\](').replace(/[{}]/g, '$&$&') };
}

function toUriReference(path: string): string {
  return isAbsolute(path) ? pathToFileURL(path).href : path.split(sep).map(encodeURIComponent).join('/');
}
